/**
 * Measures the similarity of two speech signals. A vocoder does not preserve the waveform, so this compares the
 * envelopes of third-octave bands.
 */

import { decibels, mean, sum } from "../common/numbers.js";
import { Fft } from "./fft.js";
import { SAMPLE_RATE } from "./model.js";

const BLOCK_SAMPLES = 256;
const FFT_SIZE = 512;
const HANN = new Float64Array(BLOCK_SAMPLES).map((_, n) => 0.5 - 0.5 * Math.cos((2 * Math.PI * n) / BLOCK_SAMPLES));
/** FFT bins at the edges of 14 bands, whose centres run from 150 Hz to 3 kHz. */
const BAND_EDGES = Array.from({ length: 15 }, (_, k) =>
  Math.ceil((150 * 2 ** ((k - 0.5) / 3) * FFT_SIZE) / SAMPLE_RATE),
);

export interface Similarity {
  /** Correlation of the envelopes in dB, averaged over the bands. 1 is a perfect match. */
  readonly correlation: number;
  /** Level relative to the original, in dB. */
  readonly level: number;
  /** The largest difference between one band's gain and the mean gain of all bands, in dB. */
  readonly bandError: number;
}

const powerOf = (samples: Int16Array): number => samples.reduce((total, x) => total + x * x, 0) / samples.length;

/** Power by band, then by block. Blocks overlap by half. */
function bandPowers(samples: Int16Array): number[][] {
  const fft = new Fft(FFT_SIZE);
  const bands = BAND_EDGES.slice(1).map((): number[] => []);
  for (let start = 0; start + BLOCK_SAMPLES <= samples.length; start += BLOCK_SAMPLES / 2) {
    fft.analyse(samples.subarray(start), HANN);
    for (const [k, band] of bands.entries()) {
      let power = 0;
      for (let bin = BAND_EDGES[k]; bin < BAND_EDGES[k + 1]; bin++) power += fft.power(bin);
      band.push(power);
    }
  }
  return bands;
}

/** A band's envelope in dB with its mean removed, floored 30 dB below the band's mean power. */
function envelopeOf(band: readonly number[]): number[] {
  const floor = 1e-3 * mean(band);
  const envelope = band.map((power) => decibels(power + floor));
  const meanLevel = mean(envelope);
  return envelope.map((level) => level - meanLevel);
}

function correlate(a: readonly number[], b: readonly number[]): number {
  return sum(a.map((x, n) => x * b[n])) / Math.sqrt(sum(a.map((x) => x * x)) * sum(b.map((x) => x * x)));
}

/** The longer signal is truncated to the length of the shorter. */
export function speechSimilarity(copy: Int16Array, original: Int16Array): Similarity {
  const pair = [copy.subarray(0, original.length), original.subarray(0, copy.length)];
  const [copyBands, originalBands] = pair.map(bandPowers);
  const gains = copyBands.map((band, k) => decibels(sum(band) / sum(originalBands[k])));
  return {
    correlation: mean(copyBands.map((band, k) => correlate(envelopeOf(band), envelopeOf(originalBands[k])))),
    level: decibels(powerOf(pair[0]) / powerOf(pair[1])),
    bandError: Math.max(...gains.map((gain) => Math.abs(gain - mean(gains)))),
  };
}
