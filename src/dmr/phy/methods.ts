/** Chooses the methods with which a burst is detected. They are tried in turn, until the FEC is satisfied. */
import type { DetectionBudget } from "./budget.js";
import { isCutShort, type Powers, type RippleCause } from "./envelope.js";
import type { Track } from "./track.js";

/**
 * - `retuned`: sequence detection, then again with the timing, frequency and deviation that it measured.
 * - `coherent` and `retunedEqualiser` build on the method before them.
 */
export type Method = "slicer" | "sequence" | "retuned" | "coherent" | "equaliser" | "retunedEqualiser";

/** Limits on the slicer's RMS error, where levels are 2 apart. Below the first it makes almost no bit errors. */
export const CLEAN_RMS_ERROR = 0.27;
export const USABLE_RMS_ERROR = 0.45;

export const SLICER_ONLY: readonly Method[] = ["slicer"];
const CLEAN: readonly Method[] = ["slicer", "sequence"];
/** The slicer tolerates a non-standard pulse shape, so it can succeed where the others fail. */
const NOISY: readonly Method[] = ["sequence", "coherent", "slicer"];
const WEAK: readonly Method[] = ["sequence", "coherent"];
/** Estimates from the sync word alone are coarse. */
const ACQUISITION: readonly Method[] = ["retuned", "slicer"];
const ECHOES: readonly Method[] = ["equaliser", "retunedEqualiser", "sequence"];
/** The beat between two paths can look like that between two carriers. */
const SECOND_CARRIER: readonly Method[] = ["retuned", "coherent", "equaliser"];
/** Little is to be gained from a fragment, and a failure of every method costs as much as fifty clean bursts. */
const FRAGMENT: readonly Method[] = ["sequence"];

export function chooseMethods(
  track: Track,
  powers: Powers,
  rmsError: number,
  ripple: RippleCause,
  budget: DetectionBudget,
): readonly Method[] {
  if (!budget.sequenceDetection) return SLICER_ONLY;
  if (rmsError < CLEAN_RMS_ERROR) return CLEAN;
  if (isCutShort(powers, track) && !track.hasEchoes) return FRAGMENT;
  if (budget.equalisation && (ripple === "echoes" || track.hasEchoes)) return ECHOES;
  if (ripple === "carrier") return SECOND_CARRIER;
  if (!track.confirmed) return ACQUISITION;
  return rmsError < USABLE_RMS_ERROR ? NOISY : WEAK;
}

/** Whether the budget allows a method that `chooseMethods` has listed. */
export const allows = (budget: DetectionBudget, method: Method): boolean =>
  (method !== "coherent" || budget.coherentDetection) && (method !== "equaliser" || budget.equalisation);
