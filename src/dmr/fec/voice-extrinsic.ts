/** What a voice frame's two Golay codes know about each of their bits, for the detector's next pass. */
import type { SoftBits } from "../../common/bits.js";
import { GOLAY_23_12, GOLAY_24_12 } from "./cyclic.js";
import { limitLlr } from "./likelihood.js";
import { FRAME_BITS, FRAME_INTERLEAVE, scramblingMask } from "./voice-frame.js";

/** c1 is weighed under the masks of this many values of c0's message at most, and only of those nearly the best. */
const MAX_CANDIDATES = 4;
const MIN_CANDIDATE_RATIO = 0.003;
/** The fraction of all 23-bit words that are codewords. */
const C1_DENSITY = 2 ** -11;

/** The bits of one codeword. Sums over codewords use a table for each of its three octets. */
class SoftWord {
  private readonly likelihoods = new Float64Array(3 * 256);
  private readonly posteriors = new Float64Array(3 * 256);
  /** The least significant bit first. */
  private readonly positions: Uint8Array;

  constructor(positions: Uint8Array) {
    this.positions = positions.toReversed();
  }

  load(soft: SoftBits): void {
    const { likelihoods, positions } = this;
    this.posteriors.fill(0);
    likelihoods[0] = likelihoods[256] = likelihoods[512] = 1;
    for (let bit = 0; bit < positions.length; bit++) {
      const table = 256 * (bit >> 3);
      const known = 1 << (bit & 7);
      const one = 1 / (1 + Math.exp(limitLlr(soft[positions[bit]])));
      for (let n = table; n < table + known; n++) {
        likelihoods[n + known] = likelihoods[n] * one;
        likelihoods[n] *= 1 - one;
      }
    }
  }

  likelihood(word: number): number {
    const { likelihoods } = this;
    return likelihoods[word & 255] * likelihoods[256 + ((word >> 8) & 255)] * likelihoods[512 + (word >> 16)];
  }

  add(word: number, weight: number): void {
    const { posteriors } = this;
    posteriors[word & 255] += weight;
    posteriors[256 + ((word >> 8) & 255)] += weight;
    posteriors[512 + (word >> 16)] += weight;
  }

  /** Spreads `weight` over all words, codewords or not, by their likelihood. */
  addAnyWord(weight: number): void {
    for (let n = 0; n < this.posteriors.length; n++) this.posteriors[n] += weight * this.likelihoods[n];
  }

  /** Uses the posteriors up: each bit is summed out of its table in turn, from the highest. */
  writeExtrinsic(soft: SoftBits, into: SoftBits): void {
    const { posteriors, positions } = this;
    for (let bit = 23; bit >= 0; bit--) {
      const table = 256 * (bit >> 3);
      const half = 1 << (bit & 7);
      let zero = 0;
      let one = 0;
      for (let n = table; n < table + half; n++) {
        zero += posteriors[n];
        one += posteriors[n + half];
        posteriors[n] += posteriors[n + half];
      }
      if (bit < positions.length)
        into[positions[bit]] = limitLlr(Math.log(zero / one) - limitLlr(soft[positions[bit]]));
    }
  }
}

const c0 = new SoftWord(FRAME_INTERLEAVE.subarray(0, 24));
const c1 = new SoftWord(FRAME_INTERLEAVE.subarray(24, 47));
const c0Likelihoods = new Float64Array(GOLAY_24_12.words.length);

/** Fills c0Likelihoods, and returns the most likely messages. */
function rankC0(): number[] {
  const { words } = GOLAY_24_12;
  let max = 0;
  for (let u0 = 0; u0 < words.length; u0++) {
    c0Likelihoods[u0] = c0.likelihood(words[u0]);
    if (c0Likelihoods[u0] > max) max = c0Likelihoods[u0];
  }
  const likely: number[] = [];
  for (let u0 = 0; u0 < words.length; u0++) if (c0Likelihoods[u0] >= MIN_CANDIDATE_RATIO * max) likely.push(u0);
  return likely.sort((a, b) => c0Likelihoods[b] - c0Likelihoods[a]).slice(0, MAX_CANDIDATES);
}

/** Adds every c1 that can follow this c0, and returns their total weight. */
function weighC1(u0: number): number {
  const { words } = GOLAY_23_12;
  const mask = scramblingMask(u0);
  let total = 0;
  for (let u1 = 0; u1 < words.length; u1++) {
    const weight = c0Likelihoods[u0] * c1.likelihood(words[u1] ^ mask);
    c1.add(words[u1] ^ mask, weight);
    total += weight;
  }
  return total;
}

/** Each bit's extrinsic LLR, for the 72 soft bits of a frame. It is 0 for the unprotected bits. */
export function voiceExtrinsic(soft: SoftBits): SoftBits {
  const { words } = GOLAY_24_12;
  c0.load(soft);
  c1.load(soft);
  for (const u0 of rankC0()) {
    c0.add(words[u0], weighC1(u0));
    c0Likelihoods[u0] = 0;
  }
  // Under any other mask, c1 is as good as random.
  let rest = 0;
  for (let u0 = 0; u0 < words.length; u0++) {
    c0.add(words[u0], C1_DENSITY * c0Likelihoods[u0]);
    rest += C1_DENSITY * c0Likelihoods[u0];
  }
  c1.addAnyWord(rest);
  const extrinsic = new Float32Array(FRAME_BITS);
  c0.writeExtrinsic(soft, extrinsic);
  c1.writeExtrinsic(soft, extrinsic);
  return extrinsic;
}
