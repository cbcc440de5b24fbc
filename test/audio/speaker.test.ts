import { chmodSync, readFileSync } from "node:fs";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { CallSelector } from "../../src/audio/speaker/call-selector.js";
import { JitterBuffer } from "../../src/audio/speaker/jitter-buffer.js";
import { speaker } from "../../src/config/audio.js";
import { fileDevice, hasSpeaker } from "../support/alsa.js";
import { audioBus, call, interleave } from "../support/audio.js";
import { scratch, until } from "../support/cli.js";
import { hasPipeWire, installOnly, pathOf, pipeWireServer, pulseServer } from "../support/players.js";
import { sentenceFrames, speechOf } from "../support/speech.js";

beforeEach(() => installOnly());
afterEach(() => vi.unstubAllEnvs());

const FILE_OPENED = { type: "source.opened", name: "file", signal: "iq", rate: 48000, center: null, live: false };

const short = (n, bursts = 8) => sentenceFrames[n].slice(0, 3 * bursts);
const trimmed = (samples) => samples.slice(samples.findIndex(Boolean), samples.findLastIndex(Boolean) + 1);
const amplified = (...chunks) =>
  trimmed(
    Int16Array.from(
      chunks.flatMap((chunk) => [...chunk]),
      (x) => 32767 * Math.tanh((10 ** 0.6 / 32767) * x),
    ),
  );

/** The player process then cannot load the package, as on 64-bit ARM. */
function withoutPackage() {
  vi.stubEnv("NODE_OPTIONS", "--no-addons");
  installOnly("pw-play", "paplay", "aplay");
}

describe.for(["node-speaker", "aplay"])("through %s and an ALSA file device", (backend) => {
  beforeEach(({ skip }) => {
    if (backend === "aplay" ? !pathOf("aplay") : !hasSpeaker) skip();
    if (backend === "aplay") withoutPackage();
  });

  /** Returns the left and the right side, without the silence around them. */
  async function play(settings, events) {
    const device = fileDevice(settings.device);
    vi.stubEnv("ALSA_CONFIG_PATH", device.config);
    const { audio, bus, stop, warnings } = await audioBus({ speaker: speaker.parse(settings) });
    bus.publish([FILE_OPENED, ...events]);
    await audio.ready();
    await stop();
    expect(warnings).toEqual([]);
    return device.sides().map(trimmed);
  }

  it("plays every sample of a file's calls, one after the other, on both sides", async () => {
    const [first, second] = [call("a"), call("b", { frames: short(1) })];
    const expected = amplified(first.speech, second.speech);
    expect(await play({}, [...first.events, ...second.events])).toEqual([expected, expected]);
  });

  it("plays slot 1 left and slot 2 right, on the device that is named", async () => {
    const calls = [call("a", { frames: short(0) }), call("b", { slot: 2, frames: short(1) })];
    const sides = await play({ mode: "stereo", device: "desk" }, interleave(...calls.map((each) => each.events)));
    expect(sides).toEqual(calls.map((each) => amplified(each.speech)));
  });

  it("lets a higher-priority talkgroup interrupt, and goes back afterwards", async () => {
    const frames = short(0, 12);
    const [chat, urgent] = [call("a", { frames }), call("b", { slot: 2, destination: 9, frames: short(1, 4) })];
    const [left] = await play({ priority: [9] }, [
      ...[chat.start, ...chat.voice.slice(0, 4), urgent.start],
      ...interleave(urgent.voice, chat.voice.slice(4, 8)),
      ...[urgent.end, ...chat.voice.slice(8), chat.end],
    ]);
    expect(left).toEqual(amplified(speechOf(frames.slice(0, 12)), urgent.speech, speechOf(frames.slice(24))));
  });
});

describe.skipIf(!pathOf("pulseaudio") || !pathOf("paplay"))("through paplay and a PulseAudio server", () => {
  it("plays where ALSA has no card, and warns when the server goes", async () => {
    installOnly("pw-play", "paplay");
    vi.stubEnv("ALSA_CONFIG_PATH", scratch({ "asound.conf": "" })("asound.conf"));
    const { server, left } = await pulseServer();
    const { bus, stop, warnings } = await audioBus({ speaker: speaker.parse({}) });
    const { events, speech } = call("a");
    bus.publish([FILE_OPENED, ...events]);
    // A busy machine may leave gaps.
    const expected = amplified(speech).filter(Boolean);
    await until(() => left().filter(Boolean).length >= expected.length);
    expect(left().filter(Boolean)).toEqual(expected);
    expect(warnings).toEqual([]);
    server.kill("SIGKILL");
    await until(() => warnings.length);
    await stop();
    expect(warnings).toEqual([expect.stringContaining("paplay: the sound device failed")]);
  });
});

describe.skipIf(!hasPipeWire)("through pw-play and a PipeWire server", () => {
  it("plays where the package is missing", async () => {
    withoutPackage();
    const { left } = await pipeWireServer();
    const { bus, stop, warnings } = await audioBus({ speaker: speaker.parse({}) });
    const { events, speech } = call("a");
    bus.publish([FILE_OPENED, ...events]);
    // On a busy machine PipeWire drops samples, so one whole stretch is enough.
    const loud = (samples) => samples.filter((sample) => Math.abs(sample) > 1000).join();
    const stretches = loud(amplified(speech)).match(/.{500}/g);
    await until(() => {
      const played = loud(left());
      return stretches.some((stretch) => played.includes(stretch));
    });
    await stop();
    expect(warnings).toEqual([]);
  });
});

it("reopens a player that keeps failing, and warns once", async () => {
  withoutPackage();
  // It passes its trial, and fails when it is next started.
  const aplay = `#!/bin/sh
    echo >>"$0.log"
    if [ -e "$0.tried" ]; then /bin/rm "$0.tried"; /bin/sleep 0.3; exit 1; fi
    : >"$0.tried"`;
  const path = scratch({ aplay, "aplay.log": "" });
  chmodSync(path("aplay"), 0o755);
  vi.stubEnv("PATH", path());
  const { stop, warnings } = await audioBus({ speaker: speaker.parse({ device: "attic" }) });
  await until(() => readFileSync(path("aplay.log")).length > 4);
  await stop();
  expect(warnings).toEqual([expect.stringContaining("aplay: the sound device failed")]);
});

describe("warns once, and keeps recording", () => {
  async function warningsWith(variable, value, settings = {}) {
    vi.stubEnv(variable, value);
    const run = await audioBus({ speaker: speaker.parse(settings), recordings: { path: scratch()() } });
    run.bus.publish([FILE_OPENED, ...call("a").events, ...call("b").events]);
    await run.audio.ready();
    await until(() => run.ends().filter((end) => end.recording).length === 2);
    await run.stop();
    return run.warnings;
  }

  it.skipIf(!hasSpeaker)("without a sound card", async () => {
    const config = scratch({ "asound.conf": "" })("asound.conf");
    expect(await warningsWith("ALSA_CONFIG_PATH", config)).toEqual([expect.stringContaining("no sound card")]);
  });

  it.skipIf(!hasSpeaker)("with a device that is not there", async () => {
    const warnings = await warningsWith("ALSA_CONFIG_PATH", fileDevice().config, { device: "attic" });
    expect(warnings).toEqual([expect.stringContaining('"attic"')]);
  });

  it("where neither the package nor a program is installed", async () => {
    const warnings = await warningsWith("NODE_OPTIONS", "--no-addons");
    expect(warnings).toEqual([expect.stringMatching(/package "speaker": .*; aplay: not installed.* alsa-utils/)]);
  });
});

it("selects emergencies first, then by the priority list, and keeps the current call on a tie", () => {
  const selector = new CallSelector({ priority: [9, 91], mute: [8] });
  const selects = (callId, fields) => selector.trySelect(call(callId, { frames: [], ...fields }).start);
  expect(selects("muted", { destination: 8 })).toBe(false);
  expect(selects("first", { destination: 1 })).toBe(true);
  expect(selects("equal", { destination: 2 })).toBe(false);
  expect(selects("private", { destination: 9, group: false })).toBe(false);
  expect(selects("listed", { destination: 91 })).toBe(true);
  expect(selects("first", { destination: 1 })).toBe(false);
  expect(selects("top", { destination: 9 })).toBe(true);
  expect(selects("emergency", { destination: 2, emergency: true })).toBe(true);
  selector.release("emergency");
  expect(selects("first", { destination: 1 })).toBe(true);
});

describe("the jitter buffer", () => {
  const frames = (...marks) => Int16Array.from(marks.flatMap((mark) => Array(160).fill(mark)));
  const take = (buffer, turns) => Array.from({ length: turns }, () => buffer.next()?.[0] ?? 0);

  it("bridges a burst that is late by its delay", () => {
    const buffer = new JitterBuffer(2);
    buffer.add(frames(1, 2, 3), 0);
    expect(take(buffer, 5)).toEqual([0, 0, 1, 2, 3]);
    buffer.add(frames(4, 5, 6), 160);
    expect(take(buffer, 4)).toEqual([4, 5, 6, 0]);
  });

  it("does not play a gap twice", () => {
    const buffer = new JitterBuffer(1);
    buffer.add(frames(1), 0);
    expect(take(buffer, 4)).toEqual([0, 1, 0, 0]);
    buffer.add(frames(2, 3, 4), 320);
    expect(take(buffer, 3)).toEqual([0, 4, 0]);
  });

  it("drops the oldest when it is trimmed", () => {
    const buffer = new JitterBuffer(0);
    buffer.add(frames(1, 2, 3), 0);
    buffer.trimTo(5);
    buffer.trimTo(2);
    expect(take(buffer, 3)).toEqual([2, 3, 0]);
  });
});
