import type { SoftBits } from "../../common/bits.js";
import { type Codebook, kernels } from "../../native/kernels.js";
import type { CyclicCode } from "./cyclic.js";
import { hardDecisionCost, type Reliability, reliabilityOf } from "./likelihood.js";

export interface Ranking {
  best: number;
  /** With a margin of `DECISIVE_MARGIN` or more, this may be `best` again, and the margin a lower bound. */
  second: number;
  reliability: Reliability;
}

/** In nats. No user of these codes tells larger margins apart. */
const DECISIVE_MARGIN = 12;

/** Maximum-likelihood soft decoding of a short code, by exhaustive search. */
export class ExhaustiveDecoder {
  private readonly codebook: Codebook;
  private readonly results: Float64Array;
  private readonly word: Uint8Array;

  constructor(private readonly code: CyclicCode) {
    this.codebook = new kernels.Codebook(code.words, code.length);
    this.results = this.codebook.results;
    this.word = new Uint8Array(code.length);
  }

  /** Returns the two most likely messages, and the reliability of the best. */
  decode(soft: SoftBits): Ranking {
    return this.readClean(soft) ?? this.search(soft);
  }

  /** Null unless the hard decisions are a codeword, and so reliable that no other can come near it. */
  private readClean(soft: SoftBits): Ranking | null {
    const { code } = this;
    let word = 0;
    let weakest = Infinity;
    let hardCost = 0;
    for (let n = 0; n < code.length; n++) {
      word = (word << 1) | +(soft[n] < 0);
      weakest = Math.min(weakest, Math.abs(soft[n]));
      hardCost += hardDecisionCost(soft[n]);
    }
    const margin = code.minDistance * weakest;
    if (margin < DECISIVE_MARGIN || code.syndrome(word) !== 0) return null;
    const best = code.messageOf(word);
    const evidence = (code.length - code.dimension) * Math.LN2 - hardCost;
    return { best, second: best, reliability: { discrepancy: 0, margin, evidence, errors: 0 } };
  }

  private search(soft: SoftBits): Ranking {
    this.codebook.decode(soft);
    const { results } = this;
    return {
      best: results[2],
      second: results[3],
      reliability: this.reliabilityOfMessage(soft, results[2], results[1]),
    };
  }

  /** The reliability of `message`. `runnerUp` is the discrepancy of its closest competitor. */
  reliabilityOfMessage(soft: SoftBits, message: number, runnerUp?: number): Reliability {
    const { code, word } = this;
    const codeword = code.encode(message);
    for (let n = 0; n < word.length; n++) word[n] = (codeword >> (word.length - 1 - n)) & 1;
    return reliabilityOf(soft, 0, word, code.dimension, runnerUp);
  }
}
