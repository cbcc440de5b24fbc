/**
 * Measures how each field of a voice frame depends on the frame before, and writes src/vocoder/tables/speech-prior.ts.
 *
 *   apt install sox pocketsphinx-testdata asterisk-core-sounds-{en,fr,it,ru}-wav
 *   npx tsx scripts/train-speech-prior.ts && npm run format
 *
 * The speech goes through dibit's encoder, as recorded and again quieter with noise added. None of it is from
 * codec2-examples, on which the result is measured.
 */
import { execFileSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { sum } from "../src/common/numbers.js";
import { decodeVoiceFrame } from "../src/dmr/fec/voice-frame.js";
import { Random } from "../src/simulator/random.js";
import { encodeSpeech } from "../src/vocoder/encoder.js";
import { SHAPE_CODEBOOKS } from "../src/vocoder/envelope.js";
import { type Fields, readFields } from "../src/vocoder/fields.js";
import { SAMPLE_RATE } from "../src/vocoder/model.js";
import type { VectorStatistics } from "../src/vocoder/soft/field-models.js";
import { PAIR_CLASSES } from "../src/vocoder/soft/prior-classes.js";

const SPHINX = "/usr/share/pocketsphinx/test/data";
const wavsIn = (folder: string): string[] =>
  readdirSync(folder).flatMap((name) => (name.endsWith(".wav") ? `${folder}/${name}` : []));

/** Each talker's files, as arguments for sox. */
const TALKERS = [
  wavsIn(`${SPHINX}/librivox`),
  wavsIn(`${SPHINX}/cards`),
  ["goforward", "numbers", "something"].flatMap((name) => `-r 16000 -e signed -b 16 ${SPHINX}/${name}.raw`.split(" ")),
  ...["en_US_f_Allison", "fr_CA_f_June", "it_IT_m_Carlo", "ru_RU_f_IvrvoiceRU"].map((voice) => [
    `/usr/share/asterisk/sounds/${voice}/demo-instruct.wav`,
  ]),
];
const MAX_SECONDS = 30;
/** `noise` is the peak in 16-bit units. */
const CONDITIONS = [
  { gain: 1, noise: 0 },
  { gain: 0.3, noise: 35 },
];
/** Added to the seen and to the expected count of each class, so that a rare class stays near an affinity of 1. */
const SMOOTHING_COUNT = 3;

function encodeTalker(files: string[]): Fields[][] {
  const output = `-V1 -D -t raw -r ${SAMPLE_RATE} -e signed -b 16 - trim 0 ${MAX_SECONDS}`.split(" ");
  const speech = new Int16Array(Uint8Array.from(execFileSync("sox", [...files, ...output])).buffer);
  const random = new Random(1);
  return CONDITIONS.map(({ gain, noise }) =>
    encodeSpeech(speech.map((sample) => gain * sample + random.uniform(-noise, noise))).map((frame) =>
      readFields(decodeVoiceFrame(frame).bits),
    ),
  );
}

const calls = TALKERS.flatMap(encodeTalker);
const mean = (values: number[]): number => sum(values) / values.length;
const rounded = (value: number): number => Number(value.toPrecision(2));

/** How many times more often each class is seen than if each call's frames were shuffled. */
function affinitiesOf(field: keyof typeof PAIR_CLASSES): number[] {
  const { count, classOf } = PAIR_CLASSES[field];
  const [seen, expected] = [0, 1].map(() => new Array<number>(count).fill(SMOOTHING_COUNT));
  for (const values of calls.map((frames) => frames.map((fields) => fields[field]))) {
    for (let n = 1; n < values.length; n++) seen[classOf(values[n - 1], values[n])]++;
    for (const earlier of values) for (const later of values) expected[classOf(earlier, later)] += 1 / values.length;
  }
  return seen.map((times, n) => rounded(times / expected[n]));
}

function statisticsOf(book: number): VectorStatistics {
  const dimensions = SHAPE_CODEBOOKS[book][0].map((_, dimension) => {
    const values = calls.flat().map(({ shape }) => SHAPE_CODEBOOKS[book][shape[book]][dimension]);
    const centre = mean(values);
    const covariance = (lag: number): number =>
      mean(values.slice(lag).map((x, n) => (x - centre) * (values[n] - centre)));
    return [centre, covariance(0), covariance(1) / covariance(0)].map(rounded);
  });
  const column = (n: number): number[] => dimensions.map((row) => row[n]);
  return { mean: column(0), variance: column(1), correlation: column(2) };
}

const affinities = { pitch: affinitiesOf("pitch"), voicing: affinitiesOf("voicing"), gain: affinitiesOf("gain") };
writeFileSync(
  new URL("../src/vocoder/tables/speech-prior.ts", import.meta.url),
  `/** Written by scripts/train-speech-prior.ts, from ${calls.flat().length} frames of ${TALKERS.length} talkers. */

/** By class in \`PAIR_CLASSES\`: how many times more often two values follow each other than by chance. */
export const AFFINITIES = ${JSON.stringify(affinities)};

/** For each dimension of each of \`SHAPE_CODEBOOKS\`. */
export const SHAPE_STATISTICS = ${JSON.stringify(SHAPE_CODEBOOKS.map((_, book) => statisticsOf(book)))};
`,
);
