/** End-to-end audio tests that run the built command. */
import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { pack, toHex } from "../../src/common/bits.js";
import { voiceLinkControl } from "../../src/dmr/calls/link-control.js";
import { BASE_SYNC } from "../../src/dmr/phy/sync-words.js";
import { voiceCall } from "../../src/simulator/stations.js";
import { speechSimilarity } from "../../src/vocoder/similarity.js";
import { fileDevice, hasSpeaker } from "../support/alsa.js";
import { concatSamples, filesIn, readAudio, readWav } from "../support/audio.js";
import { BIN, connect, decode, dibit, jsonLines, scratch, serve, until } from "../support/cli.js";
import { sentenceFrames, speechOf } from "../support/speech.js";

const SPEECH = speechOf(sentenceFrames[2]);

const transmission = {
  linkControl: voiceLinkControl({ source: 1001, destination: 91, group: true }),
  frames: sentenceFrames[2],
};
const BURSTS = voiceCall({ sync: BASE_SYNC, colourCode: 1 }, transmission)
  .map((burst) => `${toHex(pack(burst))}\n`)
  .join("");

const bestCorrelation = (samples) =>
  Math.max(...sentenceFrames.map((frames) => speechSimilarity(samples, speechOf(frames)).correlation));

it("lets a WebSocket client hear the demo's speech", async () => {
  const { url } = await serve(["demo", "--port", 0]);
  const client = await connect(`${url}?events=audio,call.end`);
  const speechIn = ({ callId }) =>
    concatSamples(client.binary.map(readAudio).filter((chunk) => chunk.callId === callId));
  // The first call may have begun before the client connected.
  const whole = await until(() =>
    client.ofType("call.end").find((end) => speechIn(end).length === Math.round(8000 * end.duration)),
  );
  expect(whole.duration).toBeGreaterThan(1.5);
  expect(bestCorrelation(speechIn(whole))).toBeGreaterThan(0.97);
});

it("finishes the recording of a call that SIGTERM cuts short", async () => {
  const path = scratch();
  const demo = await serve(["demo", "--port", 0, "--json", "--events", "call.end", "--audio-dir", path()]);
  await until(() => filesIn(path()).some((name) => name.endsWith(".pcm")));
  const { status, stdout } = await demo.stop();
  const [end] = jsonLines(stdout);
  expect(status).toBe(0);
  expect(readWav(path(end.recording))).toHaveLength(Math.round(8000 * end.duration));
  expect(filesIn(path()).filter((name) => name.startsWith(".partial"))).toEqual([]);
});

it("records where the YAML says", async () => {
  const yaml =
    "server: { port: 0 }\nsources: [{ type: file, path: a.hex, format: bursts }]\nrecordings: { path: calls }";
  const path = scratch({ "a.hex": BURSTS, "a.yaml": yaml });
  const { url } = await serve(["run", path("a.yaml")]);
  const { recording } = await (await connect(`${url}?since=0`)).first("call.end");
  expect(speechSimilarity(readWav(path(`calls/${recording}`)), SPEECH).correlation).toBeGreaterThan(0.999);
});

it.skipIf(!hasSpeaker)("plays and records what it decodes", async () => {
  const [path, device] = [scratch(), fileDevice()];
  const flags = ["--format", "bursts", "--events", "call.end", "--play", "--audio-dir", path()];
  const [end] = await decode(["-", ...flags], { input: BURSTS, env: { ALSA_CONFIG_PATH: device.config } });
  expect(readWav(path(end.recording))).toHaveLength(SPEECH.length);
  const [left] = device.sides();
  const played = left.subarray(left.findIndex(Boolean) - SPEECH.findIndex(Boolean));
  expect(played.length).toBeGreaterThan(SPEECH.length);
  expect(speechSimilarity(played, SPEECH).correlation).toBeGreaterThan(0.99);
});

it("decodes to the end but fails when a recording does not fit", () => {
  const path = scratch({ "a.hex": BURSTS + BURSTS });
  const command = [process.execPath, BIN, "decode", path("a.hex"), "--format", "bursts", "--audio-dir", path("calls")];
  const limited = ["-c", 'ulimit -f 8 && exec "$@"', "sh", ...command];
  const { status, stdout, stderr } = spawnSync("sh", limited, { encoding: "utf8" });
  expect([status, stdout.match(/call\.end/g).length, filesIn(path("calls"))]).toEqual([1, 2, []]);
  expect(stderr).toMatch(
    /^dibit: Output recordings is down.* Cannot record to .*too large.*\ndibit: Calls not recorded: 2\.\n$/,
  );
});

it("reports a folder that cannot be used", async () => {
  const path = scratch({ taken: "" });
  const { status, stderr } = await dibit(["decode", "-", "--format", "bursts", "--audio-dir", path("taken")]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^dibit: Cannot record to .*taken: .*\n$/)]);
});
