import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { toHex } from "../../../src/common/bits.js";
import { ERASURE_FRAME } from "../../../src/dmr/fec/voice-frame.js";
import { SILENCE_FRAME } from "../../../src/dmr/station/contents.js";
import { decode, scratch } from "../../support/cli.js";
import { amb } from "../../support/log-samples.js";
import { decodeLog, mbe, ONE, START } from "../../support/logs.js";
import { powerDb, sentenceFrames } from "../../support/speech.js";
import { refusal } from "../../support/streams.js";

const { frames } = ONE;

test("the three formats give the same speech as WAV", async () => {
  const sentence = sentenceFrames[0].slice(0, 60).map(toHex);
  const wavs: Buffer[] = [];
  for (const input of [amb(sentence), Buffer.from(sentence.join(""), "hex"), mbe(sentence)]) {
    const path = scratch();
    await decode(["-", "--audio-dir", path()], { input });
    const names = readdirSync(path(), { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".wav"));
    wavs.push(...names.map((name) => readFileSync(path(name)).subarray(-2 * 160 * sentence.length)));
  }
  expect(wavs).toEqual([wavs[0], wavs[0], wavs[0]]);
  expect(wavs[0]).toHaveLength(2 * 160 * sentence.length);
  expect(powerDb(new Int16Array(Uint8Array.from(wavs[0]).buffer))).toBeGreaterThan(50);
});

test.for([
  ["a.amb", amb(frames.slice(0, 5)).subarray(0, -3)],
  ["a.ambe", Buffer.from(frames.slice(0, 5).join(""), "hex").subarray(0, -3)],
  ["a.mbe", mbe(frames.slice(0, 5)).slice(0, -20)],
] as const)("%s that is cut short keeps every whole frame", async ([name, content]) => {
  const { calls, error } = await decodeLog(content, name);
  expect(calls[0].frames).toEqual([...frames.slice(0, 4), toHex(SILENCE_FRAME), toHex(SILENCE_FRAME)]);
  expect(error).toEqual(refusal("file-malformed", "cut short"));
});

test("a frame that DSD could not correct is erased", async () => {
  const { calls } = await decodeLog(amb(frames, (n) => (n === 4 ? 9 : 1)));
  expect(calls[0].frames).toEqual(frames.with(4, toHex(ERASURE_FRAME)));
});

test("sdrtrunk's call has its addresses and its time", async () => {
  const { ends, startTime } = await decodeLog(mbe(frames, { call_type: "INDIVIDUAL", to: 2002 }));
  expect(ends).toMatchObject([{ source: 1001, destination: 2002, group: false, encrypted: false, duration: 1.08 }]);
  expect(startTime).toBe(START);
});

test("sdrtrunk's encrypted call is labelled", async () => {
  const key = (n: number) => (n === 3 ? { encryption_algorithm: 0x21, encryption_key_id: 7 } : {});
  const { ends } = await decodeLog(mbe(frames, { encrypted: true }, key));
  expect(ends).toMatchObject([{ encrypted: true, keyId: 7 }]);
});

test("a gap in sdrtrunk's times counts as lost bursts", async () => {
  const { ends } = await decodeLog(mbe(frames, {}, (n) => (n < 9 ? {} : { time: START + 20 * n + 120 })));
  expect(ends).toMatchObject([{ bursts: 18, lostBursts: 2 }]);
});

test.for([
  ["with a fraction", (ms: number) => ms / 1000],
  ["whole", (ms: number) => Math.floor(ms / 1000)],
] as const)("times in seconds, %s, date the call and lose no burst", async ([, inSeconds]) => {
  const long = [...frames, ...frames, ...frames];
  const { ends, startTime } = await decodeLog(mbe(long, {}, (n) => ({ time: inSeconds(START + 20 * n) })));
  expect([startTime, ends]).toMatchObject([START, [{ bursts: 54, lostBursts: 0 }]]);
});

test.for([
  ["UTF-16", Buffer.from(`\ufeff${mbe(frames).replaceAll("\n", "\r\n")}`, "utf16le")],
  ["a byte-order mark", `\ufeff${mbe(frames)}`],
] as const)("sdrtrunk's call is read with %s", async ([, content]) => {
  expect(await decodeLog(content)).toMatchObject({ calls: [{ source: 1001, frames }], error: null });
});

test.for([
  [mbe(frames, { protocol: "APCO25-PHASE1" }), '"APCO25-PHASE1" and not of DMR'],
  [mbe(frames.with(2, "12")), "frame 3 has no"],
])("sdrtrunk's call that cannot be used is explained (%#)", async ([content, message]) => {
  expect((await decodeLog(content)).error).toEqual(refusal("file-malformed", message));
});
