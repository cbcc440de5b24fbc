// Times the compiled vocoder under plain Node, because tsx, which runs the other benchmarks, slows down closures.
import { concat, unpack } from "../dist/common/bits.js";
import { FRAME_OCTETS, SOFT_STEPS_PER_NAT } from "../dist/dmr/fec/voice-frame.js";
import { Random } from "../dist/simulator/random.js";
import { SENTENCES } from "../dist/simulator/sentences.js";
import { SpeechDecoder } from "../dist/vocoder/decoder.js";
import { encodeSpeech } from "../dist/vocoder/encoder.js";
import { FRAME_SAMPLES, SAMPLE_RATE } from "../dist/vocoder/model.js";

const frames = concat(...SENTENCES.map((sentence) => Buffer.from(sentence.frames, "base64")));
const speech = new SpeechDecoder().decode(frames);

/**
 * Measures CPU time, not wall-clock time, in the median round.
 * @param {number} rounds
 * @param {() => unknown} job
 */
function timesRealTime(rounds, job) {
  const speeds = Array.from({ length: rounds }, () => {
    const before = process.cpuUsage();
    job();
    const { user, system } = process.cpuUsage(before);
    return Math.round((1e6 * speech.length) / SAMPLE_RATE / (user + system));
  }).sort((a, b) => a - b);
  const median = speeds[rounds >> 1];
  return `${median} times real time, ${((1e6 * FRAME_SAMPLES) / SAMPLE_RATE / median).toFixed(1)} µs a frame`;
}

console.log(`decoder, one stream: ${timesRealTime(101, () => new SpeechDecoder().decode(frames))}`);
/** The frames' LLRs in Gaussian noise, with 8% of the bits wrong, as at the edge of coverage. */
const random = new Random(1);
const gaussian = () => Math.sqrt(-2 * Math.log(1 - random.uniform())) * Math.cos(random.uniform(0, 2 * Math.PI));
const soft = Int8Array.from(
  unpack(frames),
  (bit) => SOFT_STEPS_PER_NAT * ((bit ? -4 : 4) + Math.sqrt(8) * Math.max(-4, Math.min(gaussian(), 4))),
);

function decodeSoftly() {
  const decoder = new SpeechDecoder();
  const burst = 3 * FRAME_OCTETS;
  for (let at = 0; at < frames.length; at += burst)
    decoder.decode(frames.subarray(at, at + burst), soft.subarray(8 * at, 8 * (at + burst)));
}

console.log(`decoder, from soft bits: ${timesRealTime(31, decodeSoftly)}`);
console.log(`encoder, one stream: ${timesRealTime(15, () => encodeSpeech(speech))}`);
