import type { SoftBits } from "../../common/bits.js";
import { kernels, type NativeFieldDecoder } from "../../native/kernels.js";
import type { CyclicCode } from "./cyclic.js";
import type { Reliability } from "./likelihood.js";

export interface DecodedField extends Reliability {
  message: number;
}

/** Maximum-likelihood soft decoding of a short code whose bits are sent at `positions`. */
export class FieldDecoder {
  private readonly native: NativeFieldDecoder;
  private readonly results: Float64Array;

  constructor(code: CyclicCode, positions: Uint16Array) {
    this.native = new kernels.FieldDecoder(code.words, positions);
    this.results = this.native.results;
  }

  /** `priors` are added to the LLRs of the field's first bits. A margin of 12 nats or more may be a lower bound. */
  decode(soft: SoftBits, priors?: SoftBits): DecodedField {
    const { results } = this;
    this.native.decode(soft, priors);
    return {
      message: results[0],
      discrepancy: results[2],
      margin: results[3],
      evidence: results[4],
      errors: results[5],
    };
  }

  /** The second most likely word of the last `decode`, if its margin was under 12 nats. */
  runnerUp(): DecodedField {
    const [, message, discrepancy, margin, evidence, , errors] = this.results;
    return { message, discrepancy: discrepancy + margin, margin: -margin, evidence: evidence - margin, errors };
  }
}
