/** The vocoder's speed on one core, and how like the original it sounds. */
import { SpeechDecoder } from "../src/vocoder/decoder.js";
import { encodeSpeech } from "../src/vocoder/encoder.js";
import { likeness } from "../src/vocoder/likeness.js";
import { SAMPLE_RATE } from "../src/vocoder/model.js";
import { hasShared } from "../test/support/shared.js";
import {
  hasEspeak,
  noiseLevel,
  passage,
  referenceFrames,
  referenceSpeech,
  sentenceFrames,
  VOICES,
} from "../test/vocoder/speech.js";

const ROUNDS = 15;

const decode = (frames: Uint8Array[]): Int16Array => new SpeechDecoder().decode(frames);

/** By processor time, in the median round. */
function timesRealTime(samples: number, job: () => void): string {
  const speeds = Array.from({ length: ROUNDS }, () => {
    const before = process.cpuUsage();
    job();
    const { user, system } = process.cpuUsage(before);
    return (1e6 * samples) / SAMPLE_RATE / (user + system);
  });
  return `${speeds.sort((a, b) => a - b)[ROUNDS >> 1].toFixed(0)} times real time`;
}

function compare(copy: Int16Array, original: Int16Array): string {
  const { correlation, level, bandError } = likeness(copy, original);
  return `correlation ${correlation.toFixed(3)}, level ${level.toFixed(2)} dB, band error ${bandError.toFixed(2)} dB`;
}

const roundTrip = (speech: Int16Array): string => compare(decode(encodeSpeech(speech)), speech);

export async function run(): Promise<void> {
  const frames = sentenceFrames.flat();
  const speech = decode(frames);
  console.log(`decoder, one stream: ${timesRealTime(speech.length, () => decode(frames))} (target 300)`);
  console.log(`encoder, one stream: ${timesRealTime(speech.length, () => encodeSpeech(speech))}`);
  if (hasShared) {
    const ours = decode(referenceFrames);
    console.log(
      `decoder, off-air frames: ${compare(ours, referenceSpeech())}, noise ${noiseLevel(ours).toFixed(2)} dB`,
    );
    console.log(`encoder and decoder, off-air speech: ${roundTrip(referenceSpeech())}`);
  }
  for (const voice of hasEspeak ? VOICES : []) {
    console.log(`encoder and decoder, espeak-ng ${voice}: ${roundTrip(passage(voice))}`);
  }
}
