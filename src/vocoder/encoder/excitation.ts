/** Chooses a frame's pitch and voicing, and measures its harmonics. */
import { sum } from "../../common/numbers.js";
import { pitchOf, SILENCE_PITCH, voicedHarmonics } from "../pitch.js";
import { FUNDAMENTALS, VOICING_PATTERNS } from "../tables/excitation.js";
import { argMin } from "./pitch-tracker.js";
import type { Spectrum } from "./spectrum.js";

const UNVOICED = VOICING_PATTERNS.indexOf(0);
/** The pitch index for unvoiced frames. Its harmonic bands are narrow enough to follow a noise spectrum well. */
const UNVOICED_PITCH = 92;
/** Below this sum of squared magnitudes, about −66 dBFS, a frame is silence. */
const SILENCE_THRESHOLD = 128;
/** A frame with a larger pitch error is unvoiced. */
const MAX_VOICED_PITCH_ERROR = 0.7;
/**
 * A harmonic is voiced if its aperiodicity (0 for a sine, 1 for noise) is below a threshold, which falls linearly from
 * `low` at 0 Hz to `high` at 4 kHz.
 */
const VOICING_THRESHOLD = { low: 0.78, high: 0.54 };

/** Offsets from the tracker's period that pitch refinement tries, in samples. */
const PERIOD_OFFSETS = Array.from({ length: 17 }, (_, n) => (n - 8) / 8);

export interface Excitation {
  readonly pitch: number;
  readonly voicing: number;
  /** The squared magnitude of each harmonic. */
  readonly powers: readonly number[];
}

const nearestPitch = (omega: number): number =>
  argMin(FUNDAMENTALS.map((fundamental) => Math.abs(2 * Math.PI * fundamental - omega)));

/**
 * The fundamental near `period` that fits the spectrum best. It sums magnitudes rather than powers, so that loud
 * harmonics do not dominate.
 */
function refinePitch(spectrum: Spectrum, period: number): number {
  const { harmonics } = pitchOf(nearestPitch((2 * Math.PI) / period));
  const candidates = PERIOD_OFFSETS.map((offset) => (2 * Math.PI) / (period + offset));
  const scores = candidates.map((omega) => sum(spectrum.fit(omega, harmonics).map((fit) => Math.sqrt(fit.periodic))));
  return candidates[scores.indexOf(Math.max(...scores))];
}

/** The voicing pattern that best matches the harmonics, each weighted by its magnitude. */
function chooseVoicing(spectrum: Spectrum, omega: number, pitch: number): number {
  const votes = spectrum.fit(omega, pitchOf(pitch).harmonics).map(({ power, periodic }, n) => {
    // Even in pure noise, a sine fits this fraction of the power of a narrow band.
    const noiseFit = Math.min(0.052 / omega, 0.75);
    const aperiodicity = (1 - periodic / (power + 1e-9)) / (1 - noiseFit);
    const threshold =
      VOICING_THRESHOLD.low + ((VOICING_THRESHOLD.high - VOICING_THRESHOLD.low) * (n + 1) * omega) / Math.PI;
    return Math.sqrt(power) * (threshold - aperiodicity);
  });
  const scores = VOICING_PATTERNS.map((_, voicing) =>
    sum(voicedHarmonics(pitch, voicing).map((voiced, n) => (voiced ? votes[n] : 0))),
  );
  return scores.indexOf(Math.max(...scores));
}

function unvoicedExcitation(spectrum: Spectrum, pitch: number): Excitation {
  const { omega, harmonics } = pitchOf(pitch);
  return { pitch, voicing: UNVOICED, powers: spectrum.powers(omega, harmonics) };
}

/** `period` is the pitch tracker's estimate, and `pitchError` its value from `measurePitchErrors`. */
export function chooseExcitation(spectrum: Spectrum, period: number, pitchError: number): Excitation {
  const unvoiced = unvoicedExcitation(spectrum, UNVOICED_PITCH);
  if (sum(unvoiced.powers) < SILENCE_THRESHOLD) return unvoicedExcitation(spectrum, SILENCE_PITCH);
  if (pitchError > MAX_VOICED_PITCH_ERROR) return unvoiced;
  const omega = refinePitch(spectrum, period);
  const pitch = nearestPitch(omega);
  const voicing = chooseVoicing(spectrum, omega, pitch);
  return voicing === UNVOICED ? unvoiced : { pitch, voicing, powers: spectrum.powers(omega, pitchOf(pitch).harmonics) };
}
