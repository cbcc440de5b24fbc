/**
 * Reliability metrics for soft decoding, in nats. A soft decoder always returns some codeword, even for noise, so
 * callers use these to accept or reject it.
 */
import type { Bits, SoftBits } from "../../common/bits.js";

export interface Reliability {
  /** The sum of |LLR| over the bits that were corrected. Lower is more likely. */
  discrepancy: number;
  /** The second-best codeword's discrepancy minus this one's. */
  margin: number;
  /**
   * The log-likelihood ratio of "a codeword was sent" to "the bits are random". Random bits reach x with probability
   * below e^-x, even if the LLRs are badly scaled.
   */
  evidence: number;
  /** Bits corrected. */
  errors: number;
}

const STEPS_PER_NAT = 8;
const NEGLIGIBLE_COST_LLR = 8;
/** The table is padded with zeros up to here, because a branch at NEGLIGIBLE_COST_LLR would often be mispredicted. */
const MAX_TABLE_LLR = 64;
const HARD_DECISION_COSTS = new Float64Array(MAX_TABLE_LLR * STEPS_PER_NAT);
for (let n = 0; n < NEGLIGIBLE_COST_LLR * STEPS_PER_NAT; n++)
  HARD_DECISION_COSTS[n] = Math.log1p(Math.exp(-(n + 0.5) / STEPS_PER_NAT));

/** -ln of the probability that the hard decision on this LLR is correct. */
export function hardDecisionCost(soft: number): number {
  const magnitude = Math.abs(soft);
  return magnitude < MAX_TABLE_LLR ? HARD_DECISION_COSTS[(magnitude * STEPS_PER_NAT) | 0] : 0;
}

/** For decoders that multiply likelihoods. It keeps the product over a whole block within a double's range. */
export const limitLlr = (llr: number): number => Math.max(-14, Math.min(llr, 14));

/** The reliability of `word`, one of 2^dimension codewords, given the soft bits that start at `offset`. */
export function reliabilityOf(
  soft: SoftBits,
  offset: number,
  word: Bits,
  dimension: number,
  runnerUp = Infinity,
): Reliability {
  let discrepancy = 0;
  let hardCost = 0;
  let errors = 0;
  for (let n = 0; n < word.length; n++) {
    const agreement = soft[offset + n] * (1 - 2 * word[n]);
    hardCost += hardDecisionCost(agreement);
    // Without a branch, which a word that does not fit would mispredict at every other bit.
    const isError = +(agreement < 0);
    discrepancy -= isError * agreement;
    errors += isError;
  }
  const evidence = (word.length - dimension) * Math.LN2 - discrepancy - hardCost;
  return { discrepancy, margin: runnerUp - discrepancy, evidence, errors };
}

/** The evidence for each of two known words of one length, in one pass. */
export function evidenceOfPair(soft: SoftBits, offset: number, first: Bits, second: Bits): [number, number] {
  // A word's discrepancy is that of all zeros, plus the LLRs of its ones.
  let zeros = first.length * Math.LN2;
  let firstOnes = 0;
  let secondOnes = 0;
  for (let n = 0; n < first.length; n++) {
    const llr = soft[offset + n];
    zeros -= hardDecisionCost(llr) + (Math.abs(llr) - llr) / 2;
    firstOnes += first[n] * llr;
    secondOnes += second[n] * llr;
  }
  return [zeros - firstOnes, zeros - secondOnes];
}

/** Converts hard bits to LLRs of ±4, which assumes a bit error rate of about 2%. */
export function toSoftBits(bits: Bits): SoftBits {
  return Float32Array.from(bits, (bit) => (bit ? -4 : 4));
}

export function toHardBits(soft: SoftBits): Bits {
  return Uint8Array.from(soft, (value) => Number(value < 0));
}

/** Copies the soft bits at `positions`, counted from `offset`, to `into`. */
export function gatherSoftBits(from: SoftBits, positions: ArrayLike<number>, into: SoftBits, offset = 0): SoftBits {
  for (let n = 0; n < positions.length; n++) into[n] = from[offset + positions[n]];
  return into;
}
