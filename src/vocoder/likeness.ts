/** Compares two pieces of speech. A vocoder keeps no waveform, so this looks at the envelopes of third-octave bands. */
import { Fft } from "./fft.js";
import { SAMPLE_RATE, sum } from "./model.js";

const BLOCK = 256;
const SIZE = 512;
const HANN = new Float64Array(BLOCK).map((_, n) => 0.5 - 0.5 * Math.cos((2 * Math.PI * n) / BLOCK));
/** The first bin of each of 14 bands centred on 150 Hz to 3 kHz, and the bin after the last. */
const EDGES = Array.from({ length: 15 }, (_, k) => Math.ceil((150 * 2 ** ((k - 0.5) / 3) * SIZE) / SAMPLE_RATE));

export interface Likeness {
  /** Of the envelopes in dB, averaged over the bands: 1 at best. */
  readonly correlation: number;
  /** dB above the original. */
  readonly level: number;
  /** dB: the furthest that a band's level strays from that of the others. */
  readonly bandError: number;
}

const mean = (values: readonly number[]): number => sum(values) / values.length;
const decibels = (ratio: number): number => 10 * Math.log10(ratio);
const powerOf = (samples: Int16Array): number => samples.reduce((total, x) => total + x * x, 0) / samples.length;

/** By band, then by half-overlapping block. */
function bandPowers(samples: Int16Array): number[][] {
  const fft = new Fft(SIZE);
  const bands = EDGES.slice(1).map((): number[] => []);
  for (let start = 0; start + BLOCK <= samples.length; start += BLOCK / 2) {
    fft.analyse(samples.subarray(start), HANN);
    for (const [k, band] of bands.entries()) {
      let power = 0;
      for (let bin = EDGES[k]; bin < EDGES[k + 1]; bin++) power += fft.power(bin);
      band.push(power);
    }
  }
  return bands;
}

/** In dB about its mean, with a floor 30 dB below the band's mean power. */
function envelopeOf(band: readonly number[]): number[] {
  const floor = 1e-3 * mean(band);
  const envelope = band.map((power) => decibels(power + floor));
  const middle = mean(envelope);
  return envelope.map((level) => level - middle);
}

function correlate(a: readonly number[], b: readonly number[]): number {
  return sum(a.map((x, n) => x * b[n])) / Math.sqrt(sum(a.map((x) => x * x)) * sum(b.map((x) => x * x)));
}

/** Compares as much as both hold. */
export function likeness(copy: Int16Array, original: Int16Array): Likeness {
  const pair = [copy.subarray(0, original.length), original.subarray(0, copy.length)];
  const [ours, theirs] = pair.map(bandPowers);
  const gains = ours.map((band, k) => decibels(sum(band) / sum(theirs[k])));
  return {
    correlation: mean(ours.map((band, k) => correlate(envelopeOf(band), envelopeOf(theirs[k])))),
    level: decibels(powerOf(pair[0]) / powerOf(pair[1])),
    bandError: Math.max(...gains.map((gain) => Math.abs(gain - mean(gains)))),
  };
}
