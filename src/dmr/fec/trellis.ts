/**
 * The rate 3/4 trellis code of clause B.2.4. The state and the input tribit select a constellation point, and the
 * tribit becomes the next state.
 */
import { type Bits, bitsOf, readBits, type SoftBits, writeBits } from "../../common/bits.js";
import { hardDecisionCost, limitLlr } from "./likelihood.js";

const OCTETS = 18;
/** 48 tribits, and a zero that flushes the encoder. */
const STEPS = 49;

/** Table B.7, by state and tribit. */
const POINTS = ["084c2a6e", "4c2a6e08", "195d3b7f", "5d3b7f19", "3b7f195d", "7f195d3b", "2a6e084c", "6e084c2a"];
/** Table B.8, as the four bits that are sent for each point. */
const NIBBLE_OF_POINT = "2a7fe6b3d580194c";
const NIBBLES = Uint8Array.from(POINTS.join(""), (point) =>
  Number.parseInt(NIBBLE_OF_POINT[Number.parseInt(point, 16)], 16),
);

/** The four bits that are sent for a tribit. */
export const nibbleOf = (state: number, tribit: number): number => NIBBLES[8 * state + tribit];

/** Table B.9, the interleaver: the transmit position of a step's four bits. */
const offsetOf = (step: number): number => 4 * ([0, 13, 25, 37][step % 4] + (step >> 2));

const tribitsAt = (step: number): number => (step === STEPS - 1 ? 1 : 8);

export function encodeTrellis(payload: Uint8Array): Bits {
  const word = new Uint8Array(4 * STEPS);
  for (let step = 0, state = 0; step < STEPS; step++) {
    const tribit = readBits(payload, 3 * step, 3);
    word.set(bitsOf(nibbleOf(state, tribit), 4), offsetOf(step));
    state = tribit;
  }
  return word;
}

export interface TrellisPath {
  payload: Uint8Array;
  /** The posterior probability of this path, given that a valid codeword was sent. */
  probability: number;
}

interface PartialPath {
  tribits: number[];
  /** The likelihood of the best complete path that starts with these tribits. */
  likelihood: number;
}

/**
 * A list Viterbi decoder (Seshadri and Sundberg, 1994). The constructor runs the backward pass; `paths` then traces
 * paths on demand.
 */
export class TrellisListDecoder {
  /** Defined in Reliability. */
  readonly evidence: number;
  /** Branch likelihoods by step and nibble, relative to that of the hard decisions. */
  private readonly likelihoods = new Float64Array(16 * STEPS);
  /** By step and state: the likelihood of the best path from there to the end. */
  private readonly best = new Float64Array(8 * (STEPS + 1));
  /** The same for the sum over all paths. */
  private readonly sums = new Float64Array(8 * (STEPS + 1));

  constructor(private readonly soft: SoftBits) {
    const { likelihoods, best, sums } = this;
    sums[8 * STEPS] = best[8 * STEPS] = 1;
    for (let step = STEPS - 1; step >= 0; step--) {
      likelihoods.fill(1, 16 * step, 16 * step + 16);
      for (let bit = 0; bit < 4; bit++) {
        const value = soft[offsetOf(step) + bit];
        const odds = Math.exp(-Math.abs(limitLlr(value)));
        for (let nibble = 0; nibble < 16; nibble++) {
          if (((nibble >> (3 - bit)) & 1) !== Number(value < 0)) likelihoods[16 * step + nibble] *= odds;
        }
      }
      for (let from = 8 * step; from < 8 * step + 8; from++) {
        for (let tribit = 0; tribit < tribitsAt(step); tribit++) {
          const branch = this.branch(step, from & 7, tribit);
          sums[from] += branch * sums[8 * step + 8 + tribit];
          best[from] = Math.max(best[from], branch * best[8 * step + 8 + tribit]);
        }
      }
    }
    this.evidence = (4 * STEPS - 8 * OCTETS) * Math.LN2 + Math.log(sums[0]) - hardDecisionCost(soft);
  }

  /** Yields the most likely path, then all others of at least `minProbability`, in descending order. */
  *paths(minProbability: number): Generator<TrellisPath> {
    const { best } = this;
    const [total] = this.sums;
    const pending: PartialPath[] = [{ tribits: [], likelihood: best[0] }];
    for (let partial = pending.pop(); partial; partial = pending.pop()) {
      const { tribits, likelihood } = partial;
      for (let step = tribits.length; step < STEPS; step++) {
        const state = tribits[step - 1] ?? 0;
        let chosen = -1;
        for (let tribit = 0; tribit < tribitsAt(step); tribit++) {
          const ratio = (this.branch(step, state, tribit) * best[8 * step + 8 + tribit]) / best[8 * step + state];
          if (ratio === 1 && chosen < 0) chosen = tribit;
          else if (likelihood * ratio >= minProbability * total) {
            pending.push({ tribits: [...tribits, tribit], likelihood: likelihood * ratio });
          }
        }
        tribits.push(Math.max(chosen, 0));
      }
      const payload = new Uint8Array(OCTETS);
      for (let step = 0; step < STEPS - 1; step++) writeBits(payload, 3 * step, 3, tribits[step]);
      yield { payload, probability: likelihood / total };
      pending.sort((a, b) => a.likelihood - b.likelihood);
    }
  }

  /** Each bit's extrinsic LLR, by a forward pass that completes the BCJR algorithm. */
  extrinsic(): SoftBits {
    const { soft, sums } = this;
    const extrinsic = new Float32Array(soft.length);
    const byNibble = new Float64Array(16);
    let forward = Float64Array.of(1, 0, 0, 0, 0, 0, 0, 0);
    for (let step = 0; step < STEPS; step++) {
      const next = new Float64Array(8);
      byNibble.fill(0);
      for (let state = 0; state < 8; state++) {
        for (let tribit = 0; tribit < tribitsAt(step); tribit++) {
          const reached = forward[state] * this.branch(step, state, tribit);
          next[tribit] += reached;
          byNibble[NIBBLES[8 * state + tribit]] += reached * sums[8 * step + 8 + tribit];
        }
      }
      for (let bit = 0; bit < 4; bit++) {
        const byValue = [0, 0];
        for (let nibble = 0; nibble < 16; nibble++) byValue[(nibble >> (3 - bit)) & 1] += byNibble[nibble];
        const at = offsetOf(step) + bit;
        extrinsic[at] = limitLlr(Math.log(byValue[0] / byValue[1]) - limitLlr(soft[at]));
      }
      forward = next;
    }
    return extrinsic;
  }

  private branch(step: number, state: number, tribit: number): number {
    return this.likelihoods[16 * step + NIBBLES[8 * state + tribit]];
  }
}
