/** Chooses a frame's pitch and voicing, and measures its harmonics. */
import { sum } from "../model.js";
import { pitchOf, SILENCE_PITCH, voicedHarmonics } from "../pitch.js";
import { FUNDAMENTALS, VOICING_PATTERNS } from "../tables/excitation.js";
import { indexOfLeast } from "./pitch-tracker.js";
import type { Spectrum } from "./spectrum.js";

const UNVOICED = VOICING_PATTERNS.indexOf(0);
/** Noise has no pitch, so it gets one whose narrow bands follow its spectrum well. */
const NOISE_PITCH = 92;
/** Below this sum of squared magnitudes, about −66 dBFS, a frame is silence. */
const SILENT_POWER = 128;
/** A frame whose period fits worse than this is noise. */
const NOISE_MISFIT = 0.7;
/** A harmonic is voiced while its aperiodicity (0 for a sine, 1 for noise) is below this, at 0 Hz and at 4 kHz. */
const VOICING_LIMIT = { low: 0.78, high: 0.54 };

/** In samples: how far the period may lie from the tracker's estimate. */
const REFINEMENTS = Array.from({ length: 17 }, (_, n) => (n - 8) / 8);

export interface Excitation {
  readonly pitch: number;
  readonly voicing: number;
  /** The squared magnitude of each harmonic. */
  readonly powers: readonly number[];
}

const nearestPitch = (omega: number): number =>
  indexOfLeast(FUNDAMENTALS.map((fundamental) => Math.abs(2 * Math.PI * fundamental - omega)));

/** The fundamental near `period` whose harmonics explain the most, with loud ones kept from deciding alone. */
function refine(spectrum: Spectrum, period: number): number {
  const { harmonics } = pitchOf(nearestPitch((2 * Math.PI) / period));
  const candidates = REFINEMENTS.map((offset) => (2 * Math.PI) / (period + offset));
  const scores = candidates.map((omega) => sum(spectrum.fit(omega, harmonics).map((fit) => Math.sqrt(fit.periodic))));
  return candidates[scores.indexOf(Math.max(...scores))];
}

/** The voicing pattern that agrees best with the harmonics, each voting by its magnitude. */
function chooseVoicing(spectrum: Spectrum, omega: number, pitch: number): number {
  const votes = spectrum.fit(omega, pitchOf(pitch).harmonics).map(({ power, periodic }, n) => {
    // A sine explains much of a narrow band even when that is noise.
    const chance = Math.min(0.052 / omega, 0.75);
    const aperiodicity = (1 - periodic / (power + 1e-9)) / (1 - chance);
    const limit = VOICING_LIMIT.low + ((VOICING_LIMIT.high - VOICING_LIMIT.low) * (n + 1) * omega) / Math.PI;
    return Math.sqrt(power) * (limit - aperiodicity);
  });
  const scores = VOICING_PATTERNS.map((_, voicing) =>
    sum(voicedHarmonics(pitch, voicing).map((voiced, n) => (voiced ? votes[n] : 0))),
  );
  return scores.indexOf(Math.max(...scores));
}

function noise(spectrum: Spectrum, pitch: number): Excitation {
  const { omega, harmonics } = pitchOf(pitch);
  return { pitch, voicing: UNVOICED, powers: spectrum.powers(omega, harmonics) };
}

/** `period` is the pitch tracker's estimate, and `misfit` says how badly it fits. */
export function chooseExcitation(spectrum: Spectrum, period: number, misfit: number): Excitation {
  const unvoiced = noise(spectrum, NOISE_PITCH);
  if (sum(unvoiced.powers) < SILENT_POWER) return noise(spectrum, SILENCE_PITCH);
  if (misfit > NOISE_MISFIT) return unvoiced;
  const omega = refine(spectrum, period);
  const pitch = nearestPitch(omega);
  const voicing = chooseVoicing(spectrum, omega, pitch);
  return voicing === UNVOICED ? unvoiced : { pitch, voicing, powers: spectrum.powers(omega, pitchOf(pitch).harmonics) };
}
