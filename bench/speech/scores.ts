/** How intelligible decoded speech is, and how much of it is painfully loud. */

import { sum } from "../../src/common/numbers.js";
import { Fft } from "../../src/vocoder/fft.js";
import { FRAME_SAMPLES, SAMPLE_RATE } from "../../src/vocoder/model.js";

/** The paper's blocks of 25.6 ms, without its resampling to 10 kHz. */
const BLOCK_SAMPLES = 204;
const FFT_SIZE = 512;
const HANN = new Float64Array(BLOCK_SAMPLES).map((_, n) => Math.sin((Math.PI * (n + 1)) / (BLOCK_SAMPLES + 1)) ** 2);
const BAND_EDGES = Array.from({ length: 16 }, (_, k) =>
  Math.min(Math.ceil((150 * 2 ** ((k - 0.5) / 3) * FFT_SIZE) / SAMPLE_RATE), FFT_SIZE / 2),
);
const SEGMENT_BLOCKS = 30;
/** Blocks this far below the loudest are silent: 40 dB. */
const SILENCE_RATIO = 0.01;
/** The distortion counts up to 15 dB above the speech. */
const CLIPPING_RATIO = 1 + 10 ** (15 / 20);

const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((total, x, n) => total + x * b[n], 0);
const norm = (values: readonly number[]): number => Math.sqrt(dot(values, values)) + 1e-9;

function centred(values: readonly number[]): number[] {
  const mean = sum(values) / values.length;
  return values.map((value) => value - mean);
}

/** The amplitude in each third-octave band, block by block. */
function bandAmplitudes(samples: Int16Array): number[][] {
  const fft = new Fft(FFT_SIZE);
  return Array.from({ length: Math.floor((2 * samples.length) / BLOCK_SAMPLES) - 1 }, (_, block) => {
    fft.analyse(samples.subarray((block * BLOCK_SAMPLES) / 2), HANN);
    return BAND_EDGES.slice(1).map((end, band) => {
      let power = 0;
      for (let bin = BAND_EDGES[band]; bin < end; bin++) power += fft.power(bin);
      return Math.sqrt(power);
    });
  });
}

/** Short-time objective intelligibility (Taal et al., 2011). `heard` is aligned with `clean`, and at least as long. */
export function stoi(clean: Int16Array, heard: Int16Array): number {
  const [cleanBlocks, heardBlocks] = [clean, heard].map(bandAmplitudes);
  const levels = cleanBlocks.map(norm);
  const threshold = SILENCE_RATIO * Math.max(...levels);
  const correlations = BAND_EDGES.slice(1).flatMap((_, band) => {
    const [xs, ys] = [cleanBlocks, heardBlocks].map((blocks) =>
      blocks.filter((_, n) => levels[n] > threshold).map((block) => block[band]),
    );
    return xs.slice(SEGMENT_BLOCKS - 1).map((_, start) => {
      const [x, y] = [xs, ys].map((values) => values.slice(start, start + SEGMENT_BLOCKS));
      const gain = norm(x) / norm(y);
      const [a, b] = [x, y.map((value, n) => Math.min(gain * value, CLIPPING_RATIO * x[n]))].map(centred);
      return dot(a, b) / norm(a) / norm(b);
    });
  });
  return sum(correlations) / correlations.length;
}

/** Counts the frames that are louder than the clear speech's mean, and three times as loud as its frames nearby. */
export function loudFrames(clear: Int16Array, heard: Int16Array): number {
  const [expected, levels] = [clear, heard].map((samples) =>
    Array.from({ length: clear.length / FRAME_SAMPLES }, (_, n) =>
      norm([...samples.subarray(n * FRAME_SAMPLES, (n + 1) * FRAME_SAMPLES)]),
    ),
  );
  const mean = norm(expected) / Math.sqrt(expected.length);
  return levels.filter((level, n) => level > mean && level > 3 * Math.max(...expected.slice(Math.max(n - 1, 0), n + 2)))
    .length;
}
