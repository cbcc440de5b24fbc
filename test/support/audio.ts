/** Call events, and the audio output on a real bus. It comes from `dist`, which its workers and player process need. */
import { readdirSync, readFileSync } from "node:fs";
import { onTestFinished } from "vitest";
import { Audio } from "../../dist/audio/audio.js";
import { EventBus } from "../../src/bus/bus.js";
import { toHex } from "../../src/common/bits.js";
import { sentenceFrames, speechOf } from "./speech.js";

/** `voice` has an event for each burst, except those whose index is in `lost`. */
export function call(callId, { frames = sentenceFrames[2], lost = [], ...fields } = {}) {
  const place = { callId, streamTime: 0, channel: "town", frequency: null, slot: fields.slot ?? 1, colourCode: 1 };
  const named = { ...place, source: 1001, destination: 91, group: true, emergency: false, encrypted: false };
  const described = { ...named, broadcast: false, priority: 0, ras: false, lateEntry: false, ...fields };
  const received = Array.from({ length: frames.length / 3 }, (_, n) => n).filter((n) => !lost.includes(n));
  const voice = received.map((n, index) => ({
    type: "voice",
    ...place,
    streamTime: 0.06 * n,
    frames: frames.slice(3 * n, 3 * n + 3).map(toHex),
    errors: 0,
    erasures: 0,
    lostBursts: index ? n - received[index - 1] - 1 : 0,
  }));
  const start = { type: "call.start", ...described };
  const quality = { bursts: received.length, lostBursts: lost.length, snr: 20, frequencyError: 0, bitErrorRate: 0 };
  const end = { type: "call.end", ...described, duration: frames.length / 50, reason: "terminator", ...quality };
  return { start, voice, end, events: [start, ...voice, end], speech: speechOf(frames) };
}

/** Interleaves the events of simultaneous calls. */
export const interleave = (...lists) =>
  Array.from({ length: Math.max(...lists.map((list) => list.length)) }, (_, n) =>
    lists.flatMap((list) => list[n] ?? []),
  ).flat();

export async function audioBus(settings = {}) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const events = [];
  const audio = new Audio(settings, { info() {}, warn, error: warn });
  const bus = new EventBus([audio.stage]);
  bus.events.subscribe((event) => events.push(event));
  await audio.start(bus);
  let stopped: Promise<void>;
  const stop = () => {
    stopped ??= bus.close().then(() => audio.stop());
    return stopped;
  };
  onTestFinished(stop);
  return { audio, bus, warnings, events, stop, ends: () => events.filter((event) => event.type === "call.end") };
}

export const samplesOf = (octets) => new Int16Array(Uint8Array.from(octets).buffer);

export const readWav = (path) => samplesOf(readFileSync(path).subarray(44));

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => /\w\.\w+$/.test(name))
    .sort();

/** Parses a binary audio message as documented. */
export function readAudio(message) {
  const start = 2 + message.readUInt16LE(0);
  return { ...JSON.parse(message.subarray(2, start).toString()), samples: samplesOf(message.subarray(start)) };
}

export const concatSamples = (chunks) => Int16Array.from(chunks.flatMap((chunk) => [...chunk.samples]));
