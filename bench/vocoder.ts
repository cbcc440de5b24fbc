/** The vocoder's speed on one core, and the similarity of its output to the original speech. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { encodeSpeech } from "../src/vocoder/encoder.js";
import { speechSimilarity } from "../src/vocoder/similarity.js";
import { hasShared } from "../test/support/shared.js";
import {
  hasEspeak,
  noiseLevel,
  passage,
  referenceFrames,
  referenceSpeech,
  speechOf,
  VOICES,
} from "../test/support/speech.js";

function compare(copy: Int16Array, original: Int16Array): string {
  const { correlation, level, bandError } = speechSimilarity(copy, original);
  return `correlation ${correlation.toFixed(3)}, level ${level.toFixed(2)} dB, band error ${bandError.toFixed(2)} dB`;
}

const roundTrip = (speech: Int16Array): string => compare(speechOf(encodeSpeech(speech)), speech);

export async function run(): Promise<void> {
  execFileSync(process.execPath, [fileURLToPath(new URL("vocoder-speed.js", import.meta.url))], { stdio: "inherit" });
  if (hasShared) {
    const decoded = speechOf(referenceFrames);
    console.log(
      `decoder, off-air frames: ${compare(decoded, referenceSpeech())}, noise ${noiseLevel(decoded).toFixed(2)} dB`,
    );
    console.log(`encoder and decoder, off-air speech: ${roundTrip(referenceSpeech())}`);
  }
  for (const voice of hasEspeak ? VOICES : []) {
    console.log(`encoder and decoder, espeak-ng ${voice}: ${roundTrip(passage(voice))}`);
  }
}
