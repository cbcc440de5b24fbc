import { describe, expect, it } from "vitest";
import { concat, fromHex, toHex } from "../../../src/common/bits.js";
import { DataType, withCheck } from "../../../src/dmr/burst/data-types.js";
import { calls } from "../../../src/dmr/calls/index.js";
import { gpsLinkControl } from "../../../src/dmr/calls/link-control.js";
import { talkerAliasLinkControls } from "../../../src/dmr/calls/talker-alias.js";
import { runReducer } from "../../../src/dmr/reducer.js";
import { signalling } from "../../../src/dmr/signalling/index.js";
import {
  completeCall,
  csbkBurst,
  eventsOf,
  header,
  idle,
  lc,
  ofType,
  onLogicalChannel,
  piHeader,
  superframes,
  terminator,
  times,
  withTicks,
} from "../../support/link-signals.js";

const [MOTOROLA, HYTERA, KIRISUN, KENWOOD, TAIT] = [0x10, 0x68, 0x0a, 0x20, 0x58];
const PRIVACY = 0x40;

const track = (signals) => eventsOf(runReducer(calls("t")), withTicks(signals));
const receive = (...parts) => track(onLogicalChannel(parts.flat()));
const ends = (...parts) => ofType(receive(...parts), "call.end");
const signalled = (...parts) => eventsOf(runReducer(signalling), onLogicalChannel(parts.flat()));

/** From 1001 to 9. */
const voice = (first, featureSet, options = 0) => concat([first, featureSet, options], lc(1001).subarray(3));
const asMotorola = (payload) => concat([payload[0] + 0x10, MOTOROLA], payload.subarray(2));
const csbk = (hex) => csbkBurst(withCheck(DataType.csbk, fromHex(hex)));
const parties = { source: 1001, destination: 9 };

describe("a vendor's voice LC", () => {
  it.each([
    ["Motorola's embedded group LC", voice(0x20, MOTOROLA), { group: true, encrypted: false }],
    ["Motorola's embedded private LC", voice(0x23, MOTOROLA), { group: false, encrypted: false }],
    ["Motorola's embedded LC with privacy", voice(0x20, MOTOROLA, PRIVACY), { encrypted: true }],
    ["Capacity Max's LC", voice(0x10, MOTOROLA), { group: true }],
    ["an interruptible call's LC", voice(0, MOTOROLA, 0x20), { interruptible: true }],
    ["an open voice call's LC", voice(0, MOTOROLA, 0x04), { ovcm: true }],
    ["Kenwood's scrambled call", voice(0x80, KENWOOD, PRIVACY), { group: true, encrypted: true }],
    ["Kirisun's LC", voice(3, KIRISUN), { group: false }],
  ])("%s names a late entry", (_, payload, expected) => {
    const [end, ...others] = ends(superframes(payload, payload));
    expect([end, end.algorithm, others]).toMatchObject([{ ...parties, ...expected }, undefined, []]);
  });

  it("may differ between the header and the superframes of one call", () => {
    const [outer, embedded] = [voice(0, MOTOROLA), voice(0x20, MOTOROLA)];
    const events = receive([header(outer)], superframes(...times(4, embedded)), [terminator(outer)]);
    expect(events.map(({ type }) => type)).toEqual(["call.start", ...times(24, "voice"), "call.end"]);
  });

  describe("has 16-bit addresses", () => {
    const embedded = fromHex("2010005a0009a503e9");
    const status = csbk("be10c100000000000000");

    it("on a Capacity Plus site", () => {
      expect(ends([status], superframes(embedded, embedded))).toMatchObject([parties]);
    });

    it("nowhere else, not even under another colour code of the same carrier", () => {
      const other = onLogicalChannel(superframes(embedded, embedded), { colourCode: 3, start: 1 });
      const events = track([...onLogicalChannel([status]), ...other]);
      expect(ofType(events, "call.end")).toMatchObject([{ source: 0xa503e9, destination: 0x5a0009 }]);
    });
  });

  it.each([
    ["Capacity Plus", "0710000000090303e9", "0510000000090303e9"],
    ["XPT", "0068000000090003e9", "3068002000090003e9"],
  ])("is ended at once by the terminator of %s", (_, start, end) => {
    const payload = fromHex(start);
    const heard = ends([header(payload)], superframes(payload), [terminator(fromHex(end))], superframes(lc(5), lc(5)));
    expect(heard).toMatchObject([{ ...parties, reason: "terminator", bursts: 6 }, { source: 5 }]);
  });
});

describe("an LC without addresses", () => {
  const unknown = [
    ...[8, 0x28, 0x29].map((opcode) => [opcode, MOTOROLA]),
    ...[0, 3, 4, 6, 8].map((opcode) => [opcode, TAIT]),
    ...[2, 0x13, 0x2e, 0x2f, 0x31].map((opcode) => [opcode, HYTERA]),
    [0x80, 0],
    [0x80, MOTOROLA],
  ];

  it.each(unknown)("%i of feature set %i changes no call, and is reported as it was sent", (first, featureSet) => {
    const payload = concat([first, featureSet], fromHex("00123456234567"));
    const frames = [header(lc(1001)), ...superframes(payload, payload, payload), terminator(lc(1001))];
    expect(receive(frames)).toEqual(receive([header(lc(1001))], superframes(null, null, null), [terminator(lc(1001))]));
    expect(ends(superframes(payload, payload))).toMatchObject([{ source: null, encrypted: false }]);
    expect(ofType(signalled(frames), "link-control")).toMatchObject([{ name: null, payload: toHex(payload) }]);
  });
});

describe("Motorola's alias and position", () => {
  const during = (...embedded) => receive([header(lc(1001))], superframes(...embedded));

  it.each([
    ["7-bit", "The quick brown fox jumps over!"],
    ["iso-8859-1", "Gärtnerei am Südtor, Wache"],
    ["utf-8", "Северный пост 2"],
    ["utf-16", "北门夜间巡逻第二组"],
  ])("an alias in %s spans up to four LCs", (encoding, alias) => {
    expect(during(...talkerAliasLinkControls(alias, encoding).map(asMotorola)).at(-1)).toMatchObject({ alias });
  });

  it("a position comes with its octets", () => {
    const payload = asMotorola(gpsLinkControl({ latitude: -33.25, longitude: -70.5 }));
    expect(ofType(during(payload), "position")).toMatchObject([
      {
        source: 1001,
        latitude: expect.closeTo(-33.25, 4),
        longitude: expect.closeTo(-70.5, 4),
        payload: toHex(payload),
      },
    ]);
  });
});

it.each([
  ["Motorola_Private_Voice", "2310000000090003e9", parties],
  ["Motorola_Alias_Block", "161041424344454647", { block: 2 }],
  ["Kirisun_Voice", "000a000000090003e9", parties],
  ["Capacity_Plus_Terminator", "0510000000090303e9", { ...parties, restLsn: 3 }],
  ["XPT_Terminator", "3068002100090003e9", { ...parties, freeRepeater: 2, priorityRepeater: 1 }],
  ["XPT_Grant", "4968302200090003e9", { ...parties, group: true, channel: 3, freeRepeater: 2, handshake: "release" }],
])("%s, which has one source, is reported with its octets", (name, payload, fields) => {
  const events = signalled(superframes(...times(3, fromHex(payload))));
  expect(ofType(events, "link-control")).toMatchObject([{ name, payload, fields }]);
});

describe("encryption labels", () => {
  const summingToZero = (octets) => concat(octets, [-octets.reduce((sum, octet) => sum + octet, 0)]);
  const hyteraKey = (algorithm, keyId) => concat([algorithm, HYTERA, keyId], fromHex("1122334455"));
  const pi = (algorithm, featureSet, third) => concat([algorithm, featureSet, third], fromHex("11223344000009"));
  const hyteraPi = (algorithm, keyId) => summingToZero(concat(hyteraKey(algorithm, keyId), [0]));
  const labels = ([{ encrypted, algorithm, keyId }]) => [encrypted, algorithm, keyId];

  it.each([
    ["Motorola", pi(0x21, MOTOROLA, 12), "arc4", 12],
    ["Motorola", pi(0x22, MOTOROLA, 255), "des", 255],
    ["Motorola", pi(0x24, MOTOROLA, 1), "aes-128", 1],
    ["Motorola", pi(0x25, MOTOROLA, 0), "aes-256", 0],
    ["Motorola, with an unknown algorithm", pi(0x27, MOTOROLA, 3), 0x27, 3],
    ["Anytone", pi(1, MOTOROLA, 14), "arc4", 14],
    ["Anytone", pi(2, MOTOROLA, 14), "des", 14],
    ["Anytone", pi(4, MOTOROLA, 14), "aes-128", 14],
    ["Anytone", pi(5, MOTOROLA, 14), "aes-256", 14],
    ["Hytera", hyteraPi(1, 15), "hytera-basic", 15],
    ["Hytera", hyteraPi(2, 15), "hytera-enhanced", 15],
    ["Hytera", hyteraPi(0x26, 15), "hytera-enhanced", 15],
    ["Hytera", hyteraPi(0x25, 15), "aes-256", 15],
    ["Hytera, with a wrong checksum", pi(2, HYTERA, 15), "hytera-enhanced", undefined],
    ["Kirisun", pi(0x36, KIRISUN, PRIVACY), "kirisun-advanced", undefined],
    ["Kirisun", pi(0x37, KIRISUN, PRIVACY), "kirisun-universal", undefined],
    ["an unknown maker", pi(0x21, 0x33, 7), undefined, undefined],
  ])("come from the PI header of %s (%#)", (_, sent, algorithm, keyId) => {
    const payload = voice(0, sent[1], PRIVACY);
    const heard = ends([header(payload), piHeader(sent), piHeader(sent)], completeCall(payload, 2));
    expect([heard.length, heard[0].privacyHeader, ...labels(heard)]).toEqual([1, toHex(sent), true, algorithm, keyId]);
  });

  it.each([
    [MOTOROLA, 1, "arc4"],
    [MOTOROLA, 2, "des"],
    [MOTOROLA, 4, "aes-128"],
    [MOTOROLA, 5, "aes-256"],
    [MOTOROLA, 0, undefined],
    [MOTOROLA, 3, undefined],
    [KIRISUN, 1, undefined],
    [HYTERA, 1, undefined],
    [KENWOOD, 1, undefined],
  ])("in burst F under feature set %i, low bits %i are %s", (featureSet, low, algorithm) => {
    const heard = ends(superframes(voice(0, featureSet, PRIVACY)), [[{ kind: "singleBurst", word: (200 << 3) | low }]]);
    expect(labels(heard)).toEqual([true, algorithm, algorithm && 200]);
  });

  describe("in Hytera's key LC", () => {
    const [key, payload] = [summingToZero(hyteraKey(2, 16)), voice(0, HYTERA, PRIVACY)];

    it.each([
      ["before", [key, payload, key]],
      ["after", [payload, key, key]],
    ])("are read %s the voice LC", (_, embedded) => {
      const expected = { ...parties, algorithm: "hytera-enhanced", keyId: 16, privacyHeader: toHex(key) };
      expect(ends(superframes(...embedded))).toMatchObject([expected]);
    });

    it("need its checksum", () => {
      expect(labels(ends(superframes(payload, key.with(4, 0))))).toEqual([true, undefined, undefined]);
    });
  });
});

describe("without a terminator", () => {
  const over = [header(lc(1001)), ...superframes(lc(1001))];

  it.each([
    ["idle bursts", idle],
    ["CSBKs", csbk("bd0080020000090003e9")],
  ])("six %s end a call", (_, frame) => {
    expect(ends(over, times(20, frame))).toMatchObject([{ reason: "idle", duration: 0.36, streamTime: 0.78 }]);
  });

  it("the idle bursts that fill short fades do not add up", () => {
    const faded = [superframes(lc(1001))[0], ...times(5, idle)];
    expect(ends(over, faded, faded, superframes(lc(1001)))).toMatchObject([{ reason: "timeout", lostBursts: 10 }]);
  });

  it("idle bursts before the first voice end nothing", () => {
    expect(ends([header(lc(1001))], times(6, idle), superframes(lc(1001)))).toMatchObject([{ lateEntry: false }]);
  });

  it("idle bursts of another colour code end nothing", () => {
    expect(ends(over, times(8, [{ ...idle[0], colourCode: 3 }]))).toMatchObject([{ reason: "timeout" }]);
  });
});
