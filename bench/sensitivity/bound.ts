/**
 * Union bounds on a code's loss rate, for a maximum-likelihood decoder that gets the ideal receiver's soft bits once,
 * without feedback. The bits are taken to be independent. Each burst has its own bound, capped at 1, so that fades do
 * not dominate the mean (Malkamäki and Leib, 1999).
 */
import { infoBitsOf } from "../../src/dmr/burst/read.js";
import { IDEAL } from "./ideal.js";
import { sentAt } from "./key-ups.js";
import type { Spectrum } from "./spectra.js";
import { RATE_THREE_QUARTERS } from "./traffic.js";
import { type Conditions, scenario, softBursts } from "./trial.js";

/** The Gaussian tail function, within 1.2% (Börjesson and Sundberg, 1979). */
const q = (x: number): number =>
  Math.exp(-(x * x) / 2) /
  (Math.sqrt(2 * Math.PI) * ((1 - 1 / Math.PI) * x + Math.sqrt(x * x + 2 * Math.PI) / Math.PI));

/** `spectrum` counts the neighbours of a whole block by Hamming distance. */
export function unionBound(spectrum: Spectrum, conditions: Conditions): number {
  const played = scenario(RATE_THREE_QUARTERS, IDEAL, conditions);
  const { keyUps } = played;
  const sent = keyUps.flatMap(({ slots }) => slots.flat()).length;
  let decoded = 0;
  softBursts(played, IDEAL).subscribe((burst) => {
    if (burst.kind === "tick") return;
    // The first retry is needed for a burst that only the slicer has seen; the second is coherent.
    burst.retry();
    burst.retryWith(() => new Float32Array(burst.bits.length));
    burst.confirm();
    if (!sentAt(keyUps, burst.time)) return;
    const soft = infoBitsOf(burst.bits);
    const bhattacharyya = soft.reduce((sum, llr) => sum + 1 / Math.cosh(llr / 2), 0) / soft.length;
    const pairwise = (distance: number): number => q(Math.sqrt(-2 * distance * Math.log(bhattacharyya)));
    decoded +=
      1 -
      Math.min(
        spectrum.reduce((sum, [distance, count]) => sum + count * pairwise(distance), 0),
        1,
      );
  });
  return 1 - decoded / sent;
}
