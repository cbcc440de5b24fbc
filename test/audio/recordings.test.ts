import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { RECORDING_FILE, recordingName } from "../../src/audio/recordings/names.js";
import { Pruner } from "../../src/audio/recordings/pruner.js";
import { Recorder } from "../../src/audio/recordings/recorder.js";
import { ERASURE_FRAME } from "../../src/dmr/fec/voice-frame.js";
import { callEnd } from "../../src/events/calls.js";
import { audioBus, call, filesIn, interleave, readWav } from "../support/audio.js";
import { scratch, until } from "../support/cli.js";
import { hasEspeak, powerDb, sentenceFrames, speechOf } from "../support/speech.js";

async function record(path, events, limits = {}) {
  const run = await audioBus({ recordings: { path, ...limits } });
  run.bus.publish(events);
  await run.stop();
  return run;
}

const peakOf = (samples) => samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
const wavsIn = (folder) => filesIn(folder).filter((name) => name.endsWith(".wav"));

function expectOneGain(recorded, speech) {
  const gain = peakOf(recorded) / peakOf(speech);
  expect(recorded).toHaveLength(speech.length);
  expect(peakOf(recorded.map((sample, n) => sample - gain * speech[n]))).toBeLessThanOrEqual(1);
}

/** Fixes the name of the next draft, and returns its path. */
function nextDraft(path) {
  vi.spyOn(Math, "random").mockReturnValueOnce(0.5);
  return path(`.partial/${process.pid}-i`);
}

it("has the WAV and the JSON in place when call.end names them, and keeps the events in order", async () => {
  const path = scratch();
  const calls = [call("a"), call("b", { slot: 2, frames: sentenceFrames[0] })];
  const { bus, events, ends, stop } = await audioBus({ recordings: { path: path() } });
  const present = [];
  bus.events.subscribe((event) => event.recording && present.push(fs.existsSync(path(event.recording))));
  const sent = interleave(...calls.map((each) => each.events));
  bus.publish(sent);
  await stop();
  expect(present).toEqual([true, true]);
  expect(events.map((event) => event.seq)).toEqual(sent.map((_, n) => n + 1));
  expect(filesIn(path())).toHaveLength(4);
  for (const [n, end] of ends().entries()) {
    expect(JSON.parse(fs.readFileSync(path(end.recording.replace(/wav$/, "json")), "utf8"))).toEqual(end);
    expectOneGain(readWav(path(end.recording)), calls[n].speech);
    expect(Math.abs(powerDb(readWav(path(end.recording))) - powerDb([32767]) + 21)).toBeLessThan(2.5);
    expect(peakOf(readWav(path(end.recording)))).toBeLessThan(29300);
  }
});

it.skipIf(!hasEspeak)("writes a WAV that sox reads as 8 kHz mono of the call's length", async () => {
  const path = scratch();
  const [{ recording }] = (await record(path(), call("a").events)).ends();
  const { stdout, stderr } = spawnSync("sox", ["--info", path(recording)], { encoding: "utf8" });
  expect(stderr).toBe("");
  expect(stdout).toMatch(/Channels +: 1\nSample Rate +: 8000\nPrecision +: 16-bit\nDuration .* = 14400 samples/);
});

it("conceals lost bursts, so that the length is the call's", async () => {
  const path = scratch();
  const lost = [4, 10, 11, 12];
  const [end] = (await record(path(), call("a", { lost }).events)).ends();
  const concealed = sentenceFrames[2].map((frame, n) => (lost.includes(Math.floor(n / 3)) ? ERASURE_FRAME : frame));
  expectOneGain(readWav(path(end.recording)), speechOf(concealed));
});

it("leaves nothing of a call that is encrypted, turns out to be, or has no voice", async () => {
  const path = scratch();
  const [late, last, empty] = [call("late"), call("last"), call("empty", { frames: [] })];
  const { ends } = await record(path(), [
    ...call("header", { encrypted: true }).events,
    ...[late.start, ...late.voice.slice(0, 9), { ...late.start, type: "call.update", encrypted: true }],
    ...[...late.voice.slice(9), { ...late.end, encrypted: true }],
    ...[last.start, ...last.voice, { ...last.end, encrypted: true }],
    ...empty.events,
  ]);
  expect(ends().map((end) => end.recording)).toEqual([undefined, undefined, undefined, undefined]);
  expect(filesIn(path())).toEqual([]);
});

it("names a file safely whatever the alias and the channel are", () => {
  const start = { time: "2026-05-04T18:30:12.345Z" };
  const nameOf = (alias, channel) => recordingName(start, call("a", { frames: [], alias, channel }).end);
  expect(nameOf("../Zoë $(id)", "439.4125MHz")).toMatch(
    /^2026-05-04\/183012Z_439.4125MHz_slot1_to91_from1001_Zoe-id_[0-9a-f]{6}\.wav$/,
  );
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ maxLength: 400, size: "max" }));
  fc.assert(
    fc.property(text, text, (alias, channel) => {
      const name = nameOf(alias, channel).replace("2026-05-04/", "");
      return RECORDING_FILE.test(name) && name.length < 100 && !name.includes("..");
    }),
  );
});

it("rejects a folder that cannot be created", async () => {
  const path = scratch({ taken: "" });
  await expect(audioBus({ recordings: { path: path("taken") } })).rejects.toThrow(/^Cannot record to .*taken/);
});

it.skipIf(!fs.existsSync("/dev/full")).each(["pcm", "journal", "wav.tmp", "json.tmp"])(
  "loses only the call whose %s meets a full disk",
  async (suffix) => {
    const path = scratch();
    const failures = [];
    const recorder = new Recorder(path(), (...failure) => failures.push(failure));
    fs.mkdirSync(path(".partial"));
    fs.symlinkSync("/dev/full", `${nextDraft(path)}.${suffix}`);
    const saved = ["a", "b"].map((callId) => {
      const { start, end } = call(callId);
      recorder.describe(start);
      // Long enough to be saved as a draft at once.
      recorder.write(callId, new Int16Array(20 * 8000), 0);
      return recorder.finish({ ...end, recording: `day/${callId}.wav` });
    });
    await recorder.stop();
    expect(await Promise.all(saved)).toEqual([false, true]);
    expect(filesIn(path())).toEqual(["day/b.json", "day/b.wav"]);
    expect(failures).toEqual([["a", "ENOSPC: no space left on device"]]);
  },
);

it("joins the saved and the unsaved parts of a long call", async () => {
  const path = scratch();
  const long = call("a", { frames: Array(25).fill(sentenceFrames[2]).flat() });
  const [end] = (await record(path(), long.events)).ends();
  expectOneGain(readWav(path(end.recording)), long.speech);
  expect(filesIn(path())).toHaveLength(2);
});

it("is down while the folder cannot be written, logs that once, and counts the lost calls", async () => {
  const path = scratch();
  const { audio, bus, ends, warnings } = await audioBus({ recordings: { path: path("calls") } });
  const healthAfter = async (callId) => {
    bus.publish(call(callId).events);
    await until(async () => ends().some((end) => end.callId === callId) && !(await audio.link.health()).queued);
    return audio.link.health();
  };
  fs.rmSync(path("calls"), { recursive: true });
  fs.writeFileSync(path("calls"), "");
  await healthAfter("a");
  expect(await healthAfter("b")).toMatchObject({ name: "recordings", state: "down", dropped: 2 });
  fs.rmSync(path("calls"));
  expect(await healthAfter("c")).toMatchObject({ state: "up", reason: null, dropped: 2 });
  expect(ends().map((end) => "recording" in end)).toEqual([false, false, true]);
  expect(warnings).toEqual([expect.stringMatching(/Cannot record to .*calls: ENOTDIR: not a directory\.$/)]);
});

it("delays events only briefly, and live speech not at all, when the disk stalls", async () => {
  const path = scratch();
  const { audio, bus, ends } = await audioBus({ recordings: { path: path() } });
  const [stalled, next] = [call("a"), call("b")];
  bus.publish([stalled.start, ...stalled.voice]);
  const samples = await until(() => filesIn(path()).find((name) => name.endsWith(".pcm")));
  // Opening a pipe waits for its reader.
  const pipe = path(samples.replace(/pcm$/, "json.tmp"));
  spawnSync("mkfifo", [pipe]);
  const chunks = [];
  audio.add({ wants: () => true, onSpeech: (chunk) => chunks.push(chunk) });
  bus.publish([stalled.end, next.start, ...next.voice]);
  const { recording } = await until(() => chunks.length === next.voice.length && ends()[0]);
  expect(wavsIn(path())).toEqual([]);
  const reader = fs.openSync(pipe, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  onTestFinished(() => fs.closeSync(reader));
  expect(await until(() => wavsIn(path())[0])).toBe(recording);
});

describe("after a crash", () => {
  /** Starts a process that records 20 bursts of a call and never receives its end. */
  async function recordingProcess(path) {
    const { start, voice } = call("a", { alias: "Anna" });
    const built = (module) => JSON.stringify(new URL(`../../dist/${module}.js`, import.meta.url).href);
    const script = `
      const audio = new (await import(${built("audio/audio")})).Audio({ recordings: { path: "." } }, console);
      const bus = new (await import(${built("bus/bus")})).EventBus([audio.stage]);
      await audio.start(bus);
      bus.publish(${JSON.stringify([start, ...voice.slice(0, 20)])});
      process.stdin.resume();`;
    const child = spawn(process.execPath, [scratch({ "record.mjs": script })("record.mjs")], { cwd: path() });
    onTestFinished(() => void child.kill("SIGKILL"));
    await until(() => filesIn(path()).some((name) => fs.statSync(path(name)).size === 20 * 960));
    return () => child.kill("SIGKILL") && once(child, "close");
  }

  it("finishes the call at the next start, but leaves that of a running process alone", async () => {
    const path = scratch();
    const kill = await recordingProcess(path);
    await record(path(), []);
    expect(wavsIn(path())).toEqual([]);
    await kill();
    const [journal, samples] = filesIn(path());
    fs.appendFileSync(path(journal), '{"type":"call.upd');
    fs.appendFileSync(path(samples), "x");
    expect((await record(path(), [])).warnings).toEqual([]);
    const [json, wav, ...others] = filesIn(path());
    expect(others).toEqual([]);
    expectOneGain(readWav(path(wav)), call("a").speech.subarray(0, 20 * 480));
    const end = callEnd.parse(JSON.parse(fs.readFileSync(path(json), "utf8")));
    expect(end).toMatchObject({ alias: "Anna", duration: 1.2, bursts: 20, reason: "end-of-input", recording: wav });
  });

  it("removes a draft whose journal was never written", async () => {
    const path = scratch();
    await (await recordingProcess(path))();
    fs.truncateSync(path(filesIn(path())[0]));
    await record(path(), []);
    expect(filesIn(path())).toEqual([]);
  });
});

describe("pruning", () => {
  function createFile(path, name, days) {
    const written = new Date(Date.now() - days * 86_400_000);
    fs.mkdirSync(dirname(path(name)), { recursive: true });
    fs.writeFileSync(path(name), Buffer.alloc(30_000));
    fs.utimesSync(path(name), written, written);
    return name;
  }

  it("deletes an expired recording with its JSON and its empty folder, but none of the user's files", async () => {
    const path = scratch();
    for (const suffix of ["wav", "json"]) createFile(path, `2020-01-01/120000Z_town_aaaaaa.${suffix}`, 9);
    const kept = [
      createFile(path, "2020-01-02/120000Z_town_bbbbbb.wav", 1),
      createFile(path, "2020-01-02/favourite.wav", 9),
      createFile(path, "kept/120000Z_town_cccccc.wav", 9),
    ];
    await record(path(), [], { maxAge: 7 * 86_400 });
    expect(filesIn(path())).toEqual(kept);
    expect(fs.existsSync(path("2020-01-01"))).toBe(false);
  });

  /** Returns a function that scans the folder, as the pruner does every hour. */
  function scanner(path, limits) {
    const pruner = new Pruner({ path: path(), ...limits }, expect.unreachable);
    onTestFinished(() => void vi.useRealTimers().restoreAllMocks());
    return async () => {
      pruner.start();
      await pruner.stop();
      return filesIn(path());
    };
  }

  it("ages recordings by elapsed time, ignoring a clock jump", async () => {
    const path = scratch();
    const names = [3, 1].map((days) => createFile(path, `2020-01-01/120000Z_town_00000${days}.wav`, days));
    const scan = scanner(path, { maxAge: 7 * 86_400 });
    await scan();
    vi.setSystemTime(Date.now() + 3650 * 86_400_000);
    expect(await scan()).toHaveLength(2);
    vi.spyOn(performance, "now").mockReturnValue(performance.now() + 6 * 86_400_000);
    expect(await scan()).toEqual([names[1]]);
  });

  it.each([-3650, 30, 3650])("deletes nothing when it starts with the clock %i days off", async (days) => {
    const path = scratch();
    const names = [6, 1].map((age) => createFile(path, `2020-01-01/120000Z_town_00000${age}.wav`, age));
    vi.setSystemTime(Date.now() + days * 86_400_000);
    expect(await scanner(path, { maxAge: 7 * 86_400 })()).toEqual(names.sort());
  });

  it.each([-3650, 3650])("keeps all at the next start after recording with the clock %i days off", async (days) => {
    const path = scratch();
    const earlier = createFile(path, "2020-01-01/120000Z_town_aaaaaa.wav", 1);
    const limits = { maxAge: 7 * 86_400 };
    const nextStart = scanner(path, limits);
    vi.setSystemTime(Date.now() + days * 86_400_000);
    const pruner = new Pruner({ path: path(), ...limits }, expect.unreachable);
    pruner.start();
    await pruner.stop();
    const misdated = createFile(path, "2020-01-02/120000Z_town_bbbbbb.wav", 0);
    pruner.add(misdated);
    await pruner.stop();
    vi.useRealTimers();
    await pruner.stop();
    expect(Math.abs(fs.statSync(path(misdated)).mtimeMs - Date.now())).toBeLessThan(60_000);
    expect(await nextStart()).toEqual([earlier, misdated]);
  });

  it("treats recordings made before the clock was set back as the older ones", async () => {
    const path = scratch();
    const before = [-9, -8].map((days) => createFile(path, `2020-01-01/120000Z_town_00000${-days}.wav`, days));
    const scan = scanner(path, { maxSize: 70_000 });
    await scan();
    const after = createFile(path, "2020-01-02/120000Z_town_aaaaaa.wav", -1);
    expect(await scan()).toEqual([before[0], after]);
  });

  it("deletes the oldest as new ones are added, but never the latest", async () => {
    const path = scratch();
    const newer = createFile(path, "2020-01-01/120000Z_town_aaaaaa.wav", 1);
    createFile(path, "2020-01-02/120000Z_town_bbbbbb.wav", 2);
    const [first] = (await record(path(), call("a").events, { maxSize: 70_000 })).ends();
    expect(wavsIn(path())).toEqual([newer, first.recording]);
    const [second] = (await record(path(), call("b").events, { maxSize: 1000 })).ends();
    expect(wavsIn(path())).toEqual([second.recording]);
  });
});
