import { describe, expect, test } from "vitest";
import { toHex } from "../../../../src/common/bits.js";
import { DataType, withCheck } from "../../../../src/dmr/burst/data-types.js";
import { talkerAliasLinkControls } from "../../../../src/dmr/calls/talker-alias.js";
import { parseDmrd } from "../../../../src/dmr/network/dmrd.js";
import { uplinkBurst } from "../../../../src/dmr/network/uplink.js";
import { contentOf, SILENCE_FRAME, wakeUpBlock } from "../../../../src/dmr/station/contents.js";
import { downlinkOf, OutgoingStreams } from "../../../../src/networks/homebrew/streams.js";
import { Random } from "../../../../src/simulator/random.js";
import { callDatagrams, linkedSite, onTime } from "../../../support/networks.js";
import { burstLetters, frames, ofType, receivedFrames, voiceRequest } from "../../../support/stations.js";

const SILENCE = toHex(SILENCE_FRAME);
const lettersOf = (bursts) =>
  bursts
    .map(({ content }) => (content.kind === "voice" ? "ABCDEF"[content.position] : "PHTC??Ddd"[content.dataType]))
    .join("");

describe.each(["base", "direct"] as const)("%s mode", (mode) => {
  const slot = mode === "base" ? 2 : null;
  const callsOf = ({ received }) => ofType(received, "call.end");

  test("a call survives jitter, copies and reordering whole, with our colour code and sync words, and is not echoed", () => {
    const [site, speech, random] = [linkedSite(mode), frames(2.5), new Random(3)];
    const datagrams = callDatagrams(speech, { embedded: talkerAliasLinkControls("Jo"), emergency: true });
    site.arrive(
      [...onTime(datagrams), ...onTime(datagrams)].map(([time, each]) => [time + random.uniform(0, 0.22), each]),
    );
    site.channel.run(1.5);
    expect(callsOf(site)).toMatchObject([
      { source: 2345004, destination: 9, slot, colourCode: 7, alias: "Jo", emergency: true, reason: "terminator" },
    ]);
    expect(receivedFrames(site.received)).toEqual(speech);
    const syncs = new Set(ofType(site.received, "burst").flatMap(({ sync }) => sync?.slice(0, 2) ?? []));
    expect([...syncs]).toEqual([mode === "base" ? "bs" : "ms"]);
    expect([site.stages(), site.uplink(), site.station.late()]).toEqual([["granted", "sent complete"], [], 0]);
  });

  test("lost bursts are concealed in place, and a stream without header or terminator gets both", () => {
    const [site, speech] = [linkedSite(mode), frames(1.4)];
    const lost = [0, 1, 2, 9, 10, 25];
    site.arrive(onTime(callDatagrams(speech)).filter((_, n) => !lost.includes(n)));
    site.channel.run(3);
    const expected = speech
      .map((frame, n) => (lost.includes(1 + Math.floor(n / 3)) ? SILENCE : frame))
      .with(24, speech[23]);
    expect(receivedFrames(site.received).slice(0, speech.length)).toEqual(expected);
    expect(burstLetters(site.received, slot)).toMatch(/^\.*H{2,}(Avvvvv)+T+\.*$/);
    expect([callsOf(site).length, site.stages()]).toEqual([1, ["granted", "sent starved"]]);
  });

  test("a stall in the network delays the speech and loses none", () => {
    const [site, speech] = [linkedSite(mode), frames(2)];
    site.arrive(onTime(callDatagrams(speech)).map(([time, each]) => [time > 0.7 ? Math.max(time, 1.5) : time, each]));
    site.channel.run(2);
    expect([...new Set(receivedFrames(site.received))].filter((frame) => frame !== SILENCE)).toEqual(speech);
  });

  test("the time-out ends a network's call, and the rest of it stays off the air", () => {
    const site = linkedSite(mode, "networks", { timeout: 1.5 });
    site.arrive(onTime(callDatagrams(frames(4))));
    site.channel.run(1);
    expect(site.stages()).toEqual(["granted", "sent timeout"]);
    expect(callsOf(site)).toMatchObject([{ reason: "terminator" }]);
    expect(site.station.keyed.at(-1).to).toBeLessThan(mode === "base" ? 3.6 : 2);
  });

  test("of two networks' calls the first keeps the slot, and the second joins late", () => {
    const site = linkedSite(mode);
    const [first, second] = [frames(1.4, 1), frames(4, 2)];
    site.arrive([...onTime(callDatagrams(first)), ...onTime(callDatagrams(second, { source: 77 }), 0.1)]);
    site.channel.run(2);
    expect(callsOf(site).map(({ source }) => source)).toEqual([2345004, 77]);
    const heard = receivedFrames(site.received);
    expect([heard.slice(0, first.length), heard.slice(-18)]).toEqual([first, second.slice(-18)]);
    expect(site.stages()).toEqual(["granted", "denied busy", "sent complete", "granted", "sent complete"]);
  });

  test("a radio that has the slot keeps it, and reaches the network with one header and one terminator", () => {
    const [site, speech] = [linkedSite(mode), frames(3)];
    site.handheld(1).send(voiceRequest(91, 0, { frames: speech }));
    site.channel.run(3, () => site.uplink().length);
    site.arrive(onTime(callDatagrams(frames(1.8, 2))));
    site.channel.run(3);
    expect(callsOf(site)).toMatchObject([{ source: 1, lostBursts: 0 }]);
    expect(site.stages()).toEqual(["denied busy"]);
    const sent = site.uplink().filter(({ role }) => role !== "repeat");
    expect(lettersOf(sent)).toMatch(/^H(ABCDEF){9}T$/);
    expect(sent.flatMap(({ content }) => content.frames?.map(toHex) ?? [])).toEqual(speech);
    expect(new Set(sent.map(({ slot, source, destination }) => [slot, source, destination].join()))).toEqual(
      new Set(["2,1,91"]),
    );
  });

  test("a call that fades is filled and ended, and one whose headers were lost is entered late", () => {
    const site = linkedSite(mode, "networks", { timers: { T_MSInactiv: "9 s" } });
    const talker = site.handheld(1);
    talker.send(voiceRequest(91, 5));
    site.channel.run(3, () => site.uplink().length > 9);
    talker.path.loss = 1;
    site.channel.run(2.2);
    expect(site.uplink().at(-1).role).toBe("faded");
    talker.path.loss = 0;
    site.channel.run(3);
    expect(lettersOf(site.uplink().filter(({ role }) => role !== "repeat"))).toMatch(
      /^H(ABCDEF)+[A-E]*TH(ABCDEF){3,}T$/,
    );
  });

  test("another colour code does not reach the network", () => {
    const site = linkedSite(mode);
    const request = site
      .handheld(1, { mode: "direct", colourCode: 2 }, { on: mode === "base" ? "in" : "simplex" })
      .send(voiceRequest(91));
    expect([request.outcome(), site.uplink()]).toEqual(["sent", []]);
  });
});

test("a repeater carries a network's call in each slot at once", () => {
  const [site, speech] = [linkedSite("base"), [frames(1, 1), frames(1, 2)]];
  site.arrive([1, 2].flatMap((slot) => onTime(callDatagrams(speech[slot - 1], { slot, destination: slot }))));
  site.channel.run(1.5);
  expect([receivedFrames(site.received, 1), receivedFrames(site.received, 2)]).toEqual(speech);
});

test.each([
  [false, [2345004]],
  [true, [2345004, 1]],
])("an impolite radio takes a slot from the network only in an emergency: %s", (emergency, sources) => {
  const site = linkedSite("base");
  const [talker, datagrams] = [site.handheld(1), callDatagrams(frames(2.5))];
  site.arrive(onTime(datagrams.slice(0, 20)));
  talker.send(voiceRequest(91, 2.5, { emergency, access: "impolite" }));
  site.arrive(onTime(datagrams.slice(20), 0.06));
  site.channel.run(0.7);
  expect(ofType(site.received, "call.start").map(({ source }) => source)).toEqual(sources);
  expect(site.stages().includes("sent preempted")).toBe(emergency);
});

test("a hotspot drops slot 1, and does not transmit over an analogue signal", () => {
  const site = linkedSite("direct");
  site.arrive(onTime(callDatagrams(frames(0.7), { slot: 1 })));
  site.channel.analogue({ on: "simplex" }, 3);
  site.arrive(onTime(callDatagrams(frames(1.8))));
  site.channel.run(2);
  expect([site.station.keyed, site.stages()]).toEqual([[], ["denied carrier"]]);
});

test.each([
  { kind: "message", text: "Meet at the mast", confirmed: true, rate: "3/4", preambles: 3 },
  { kind: "radio-check" },
])("a $kind from a hotspot is answered by a radio on a repeater", (request) => {
  const sites = ["direct", "base"].map((mode, n) => {
    const streams = new OutgoingStreams(n);
    return linkedSite(mode, "networks", {}, (burst) =>
      sites[1 - n].station.command(downlinkOf(parseDmrd(streams.datagramOf(burst)), 0.24)),
    );
  });
  const [sender] = sites.map((site, n) => site.handheld(n + 1));
  const sent = sender.send({ ...request, destination: 2 });
  for (let n = 0; n < 1000 && !sent.last(); n++) for (const { channel } of sites) channel.run(0.01);
  expect(sent.last()?.stage).toBe("acknowledged");
});

const datagramOf = (block) => {
  const [sender, parties] = [
    { logicalChannel: 2, colourCode: 3 },
    { source: 2345004, destination: 9, group: true },
  ];
  return new OutgoingStreams(1).datagramOf(uplinkBurst({ sender, parties }, "first", contentOf(block)));
};

test("an encrypted call keeps its privacy header", () => {
  const [site, [header, ...rest]] = [linkedSite("base"), callDatagrams(frames(0.7), { encrypted: true })];
  const payload = withCheck(DataType.privacyHeader, Uint8Array.of(0x21, 0x10, 5, 1, 2, 3, 4, 0, 0, 9));
  const privacyHeader = datagramOf({ dataType: DataType.privacyHeader, payload });
  privacyHeader.set(header.subarray(16, 20), 16);
  site.arrive(onTime([header, privacyHeader, ...rest].map((datagram, n) => datagram.with(4, n))));
  site.channel.run(1.5);
  expect(ofType(site.received, "call.end")).toMatchObject([{ encrypted: true, algorithm: "arc4", keyId: 5 }]);
});

test("a site's own signalling from a network is not for the air", () => {
  expect(downlinkOf(parseDmrd(datagramOf(wakeUpBlock(1))), 0.24)).toBeNull();
});

test("a hotspot reports the time on the air, without its latency", () => {
  const { arrive, channel, station } = linkedSite("direct", "networks", { latency: 0.4 });
  arrive(onTime(callDatagrams(frames(0.72))));
  channel.run(2);
  // Two headers, two superframes and a terminator, of which the last burst fills only its own slot.
  expect(station.events.find(({ stage }) => stage === "sent").duration).toBeCloseTo(14 * 0.06 + 0.0275, 2);
});
