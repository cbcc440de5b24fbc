/** The pitch error function: how poorly each candidate period fits a segment of speech (Griffin and Lim, 1988). */
import { sum } from "../../common/numbers.js";
import { kaiser, PITCH_WINDOW } from "./windows.js";

/** Candidate periods in half-sample steps, covering the range of the pitch quantiser. */
export const PERIODS = Array.from({ length: 207 }, (_, n) => 20 + n / 2);

const FILTER_HALF_SPAN = 10;
const WINDOW_HALF_SPAN = PITCH_WINDOW.length >> 1;

/** The samples needed either side of a frame's centre. */
export const PERIODICITY_HALF_SPAN = WINDOW_HALF_SPAN + FILTER_HALF_SPAN;

/** Passes up to 1.4 kHz, where harmonics are regular enough to show the pitch. */
const LOW_PASS = kaiser(FILTER_HALF_SPAN, 3).map((weight, n) => {
  const angle = 0.35 * Math.PI * (n - FILTER_HALF_SPAN);
  return angle === 0 ? weight : (weight * Math.sin(angle)) / angle;
});

const SQUARES = PITCH_WINDOW.map((weight) => weight ** 2);
const WEIGHTS = SQUARES.map((square) => square / sum(SQUARES));
/** A longer period has more harmonics, so it fits even noise better. This is that bias per sample of period. */
const BIAS_PER_SAMPLE = sum(WEIGHTS.map((weight) => weight ** 2));

function dot(a: Float64Array, b: Float64Array, offset: number): number {
  let total = 0;
  for (let n = 0, end = Math.min(a.length, b.length - offset); n < end; n++) total += a[n] * b[n + offset];
  return total;
}

/** The error for each of `PERIODS`: 0 if the signal repeats exactly, about 1 for noise. */
export function measurePitchErrors(samples: Float64Array): number[] {
  const filtered = WEIGHTS.map((_, n) => dot(LOW_PASS, samples, n));
  const weighted = filtered.map((sample, n) => sample * WEIGHTS[n]);
  const energy = dot(filtered, weighted, 0);
  if (energy < 1) return PERIODS.map(() => 1);

  const correlations = new Float64Array(WINDOW_HALF_SPAN + 2).map((_, lag) => dot(weighted, weighted, lag));
  return PERIODS.map((period) => {
    let periodic = correlations[0];
    for (let lag = period; lag <= WINDOW_HALF_SPAN; lag += period) {
      periodic += correlations[Math.floor(lag)] + correlations[Math.ceil(lag)];
    }
    return (energy - period * periodic) / (energy * (1 - period * BIAS_PER_SAMPLE));
  });
}
