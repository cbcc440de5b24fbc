/** Speech samples for tests and benchmarks. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { speak } from "../../scripts/espeak.js";
import { concat, fromHex } from "../../src/common/bits.js";
import { decodeVoiceFrame } from "../../src/dmr/fec/voice-frame.js";
import { SENTENCES } from "../../src/simulator/sentences.js";
import { SpeechDecoder } from "../../src/vocoder/decoder.js";
import { type Fields, readFields } from "../../src/vocoder/fields.js";
import { splitFrames } from "../../src/vocoder/frames.js";
import { sharedLines, sharedPath } from "./shared.js";

export const hasEspeak = ["espeak-ng", "sox"].every((tool) => !spawnSync(tool, ["--version"]).error);

/** espeak-ng voices: two male, two female. */
export const VOICES = ["en-us", "en-gb+m3", "en-us+f2", "en-gb+f3"];

export const passage = (voice: string): Int16Array =>
  speak("The bridge on the north road is closed. Six thick planks should fix the jetty by Thursday.", voice);

export const sentenceFrames = SENTENCES.map(({ frames }) => splitFrames(Buffer.from(frames, "base64")));

/** Off-air frames with their parameters. */
export const referenceRows = sharedLines("vocoder/frames.jsonl");

export const referenceFrames = referenceRows.map((row) => fromHex(row.frame));

export const referenceSpeech = (): Int16Array =>
  new Int16Array(Uint8Array.from(readFileSync(sharedPath("vocoder/reference.wav")).subarray(44)).buffer);

export const powerDb = (samples: ArrayLike<number>): number =>
  10 * Math.log10(Array.from(samples).reduce((total, sample) => total + sample * sample, 0) / samples.length);

/** The level relative to the reference in dB, over frames that are fully unvoiced and follow a fully unvoiced frame. */
export function noiseLevel(samples: Int16Array): number {
  const isNoise = referenceRows.map((row, n) => ![...row.voiced, ...(referenceRows[n - 1]?.voiced ?? [])].includes(1));
  const noiseOf = (speech: Int16Array): Int16Array => speech.filter((_, n) => isNoise[Math.floor(n / 160)]);
  return powerDb(noiseOf(samples)) - powerDb(noiseOf(referenceSpeech()));
}

export const speechOf = (frames: readonly Uint8Array[], soft?: Int8Array): Int16Array =>
  new SpeechDecoder().decode(concat(...frames), soft);

export const fieldsOf = (frame: Uint8Array): Fields => readFields(decodeVoiceFrame(frame).bits);
