/**
 * Estimates a call's speech parameters from soft bits (Fingscheidt and Vary, "Softbit speech decoding", 2001). Frames
 * are read forwards, each with the one before as its prior. Those left in doubt are then read again backwards.
 */
import { FRAME_BITS } from "../../dmr/fec/voice-frame.js";
import { type Estimate, estimateOf } from "./estimate.js";
import type { FieldModel } from "./field-models.js";
import { type FieldPrior, FrameBelief } from "./frame-belief.js";
import { speechPrior } from "./prior.js";

let sharedModels: readonly FieldModel[] | undefined;
/** All calls share these, because they are needed only within one `estimate`. */
const beliefs: FrameBelief[] = [];

function defaultModels(): readonly FieldModel[] {
  sharedModels ??= speechPrior();
  return sharedModels;
}

export class Estimator {
  private readonly priors: FieldPrior[];
  /** For each field, what the latest frame says of the next. */
  private readonly messages: Float32Array[];

  constructor(models = defaultModels()) {
    this.priors = models.map((model) => ({ model, counts: model.initialCounts.slice() }));
    this.messages = models.map(({ size }) => new Float32Array(size));
    for (const [field, model] of models.entries()) model.writeNeutral(this.messages[field]);
  }

  /** Takes the fields of the frame before the next `estimate`, if that was clean. */
  follow(values: Uint16Array): void {
    beliefs[0] ??= new FrameBelief();
    for (let field = 0; field < values.length; field++) {
      const belief = beliefs[0].fields[field];
      belief.count = 0;
      belief.add(values[field], 1);
      this.priors[field].model.writeNeutral(belief.fromAfter);
    }
    this.passOn(beliefs[0]);
  }

  /** Returns an estimate for each frame in `soft`, or undefined for a tone or an erasure frame. */
  estimate(soft: Int8Array): (Estimate | undefined)[] {
    const { priors } = this;
    const count = soft.length / FRAME_BITS;
    for (let n = 0; n < count; n++) {
      beliefs[n] ??= new FrameBelief();
      for (let field = 0; field < priors.length; field++) {
        beliefs[n].fields[field].fromBefore.set(this.messages[field]);
        priors[field].model.writeNeutral(beliefs[n].fields[field].fromAfter);
      }
      beliefs[n].update(soft, n * FRAME_BITS, priors);
      this.passOn(beliefs[n]);
    }
    for (let n = count - 2; n >= 0; n--) {
      if (beliefs[n].certain) continue;
      for (let field = 0; field < priors.length; field++) {
        priors[field].model.writeMessage(beliefs[n + 1].fields[field], "backward", beliefs[n].fields[field].fromAfter);
      }
      beliefs[n].update(soft, n * FRAME_BITS, priors);
    }
    return beliefs.slice(0, count).map((belief) => {
      this.learn(belief);
      return estimateOf(belief);
    });
  }

  private passOn({ fields }: FrameBelief): void {
    for (let field = 0; field < fields.length; field++) {
      this.priors[field].model.writeMessage(fields[field], "forward", this.messages[field]);
    }
  }

  private learn({ fields, unknown }: FrameBelief): void {
    for (let field = 0; field < fields.length; field++) {
      const { count, values, probabilities } = fields[field];
      const { counts } = this.priors[field];
      for (let n = 0; n < count; n++) counts[values[n]] += (1 - unknown) * probabilities[n];
    }
  }
}
