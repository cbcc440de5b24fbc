import type { SoftBits } from "../../common/bits.js";
import type { SoftBurst } from "../phy/soft-burst.js";
import { decodeCombined } from "./blocks.js";
import { BURST_BITS, CACH_BITS } from "./format.js";
import { priorsFor } from "./priors.js";
import { type BurstContext, type DecodedBurst, infoBitsOf, readBurst, totalEvidence } from "./read.js";
import { SoftCombiner } from "./soft-combiner.js";

/** The maximum number of times that the FEC's output is fed back to the detector. */
const TURBO_ROUNDS = 4;
/** In nats. An unreliable burst with less evidence is not worth a turbo round. */
const MIN_TURBO_EVIDENCE = 0;

/** A decoded burst and the soft bits that it came from, with polarity corrected. */
export interface DecodeAttempt {
  decoded: DecodedBurst | null;
  readonly bits: SoftBits;
  readonly cach: SoftBits;
}

const emptyAttempt = (): DecodeAttempt => ({
  decoded: null,
  bits: new Float32Array(BURST_BITS),
  cach: new Float32Array(CACH_BITS),
});

/** An inverted signal has the first bit of every dibit inverted. */
export function invert(soft: SoftBits): SoftBits {
  for (let n = 0; n < soft.length; n += 2) soft[n] = -soft[n];
  return soft;
}

/**
 * Decodes a burst repeatedly until the result is reliable or no method is left. A strong signal needs only one pass.
 */
export class BurstDecoder {
  private best = emptyAttempt();
  private spare = emptyAttempt();
  private readonly repeats = new SoftCombiner(24, 6);

  /** The first pass. The result is valid until the next call. */
  decode(burst: SoftBurst, inverted: boolean, context: BurstContext): DecodeAttempt {
    this.best.decoded = null;
    this.tryCurrentBits(burst, inverted, context);
    return this.best;
  }

  /** Improves the result of `decode`: other detectors first, then turbo rounds, then soft combining. */
  refine(burst: SoftBurst, inverted: boolean, context: BurstContext): DecodeAttempt {
    while (!this.best.decoded?.reliable && burst.retry()) this.tryCurrentBits(burst, inverted, context);
    for (let round = 0; round < TURBO_ROUNDS; round++) {
      const { decoded, bits } = this.best;
      if (!decoded || decoded.reliable || totalEvidence(decoded) < MIN_TURBO_EVIDENCE) break;
      const findPriors = (): SoftBits | null => {
        const priors = priorsFor(bits, decoded);
        return priors && inverted ? invert(priors) : priors;
      };
      if (!burst.retryWith(findPriors) || !this.tryCurrentBits(burst, inverted, context)) break;
    }
    this.combineWithRepeats(burst.time, context);
    return this.best;
  }

  private combineWithRepeats(time: number, context: BurstContext): void {
    const { decoded, bits } = this.best;
    if (decoded?.kind !== "data" || (decoded.reliable && decoded.block.integrity === "fec")) return;
    const info = infoBitsOf(bits);
    const dataType = decoded.codeField.rest;
    const sum = decoded.reliable ? null : this.repeats.combine(info, dataType, time);
    if (sum) decoded.block = decodeCombined(dataType, info, sum, decoded.block, context);
    this.repeats.remember(info, dataType, time);
  }

  /** Decodes the burst's current bits. Keeps the result, and returns true, if it is the best so far. */
  private tryCurrentBits(burst: SoftBurst, inverted: boolean, context: BurstContext): boolean {
    const { spare, best } = this;
    spare.bits.set(burst.bits);
    if (burst.cach) spare.cach.set(burst.cach);
    if (inverted) {
      invert(spare.bits);
      invert(spare.cach);
    }
    const decoded = readBurst(spare.bits, context);
    if (!decoded || (best.decoded && !decoded.reliable && totalEvidence(decoded) <= totalEvidence(best.decoded)))
      return false;
    spare.decoded = decoded;
    this.best = spare;
    this.spare = best;
    return true;
  }
}
