/**
 * Reliability metrics for soft decoding, in nats. A soft decoder always returns some codeword, even for noise, so
 * callers use these to accept or reject it.
 */
import type { Bits, SoftBits } from "../../common/bits.js";
import { kernels } from "../../native/kernels.js";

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

const fitter = new kernels.WordFitter();
const { results } = fitter;
const NO_WORDS = new Uint8Array(0);

/** -ln of the probability that all hard decisions are correct. */
export function hardDecisionCost(soft: SoftBits): number {
  fitter.fit(soft, 0, soft.length, NO_WORDS);
  return results[0];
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
  fitter.fit(soft, offset, word.length, word);
  const discrepancy = results[1];
  const evidence = (word.length - dimension) * Math.LN2 - discrepancy - results[0];
  return { discrepancy, margin: runnerUp - discrepancy, evidence, errors: results[2] };
}

/** The evidence for each of two known words of one length, which lie end to end in `words`. */
export function evidenceOfPair(soft: SoftBits, offset: number, words: Bits): { first: number; second: number } {
  const length = words.length / 2;
  fitter.fit(soft, offset, length, words);
  const ifNoErrors = length * Math.LN2 - results[0];
  return { first: ifNoErrors - results[1], second: ifNoErrors - results[3] };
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
