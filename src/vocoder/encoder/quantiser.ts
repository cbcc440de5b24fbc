/**
 * Quantises measured harmonics to a frame's fields. It decodes its own output, so that its predictor stays in step with
 * the receiver's.
 */

import { sum } from "../../common/numbers.js";
import { decodeEnvelope, FLAT_ENVELOPE, residualOf, ZERO_RESIDUAL } from "../envelope.js";
import type { Fields } from "../fields.js";
import { isVoice } from "../pitch.js";
import { GAIN_STEPS } from "../tables/excitation.js";
import type { Excitation } from "./excitation.js";
import { argMin } from "./pitch-tracker.js";
import { searchShape } from "./shape-search.js";

/** A floor relative to the strongest harmonic's power. Deeper spectral valleys are not worth coding. */
const VALLEY_FLOOR = 1e-5;
const MIN_POWER = 0.01;
/**
 * Perceptual weighting: a harmonic's error is weighted by its power raised to this exponent. The weight also falls with
 * frequency, because the ear's critical bands widen.
 */
const LOUDNESS_EXPONENT = 0.25;

export class Quantiser {
  private predictor = FLAT_ENVELOPE;

  quantise({ pitch, voicing, powers }: Excitation): Fields {
    const floor = Math.max(VALLEY_FLOOR * Math.max(...powers), MIN_POWER);
    const floored = powers.map((power) => power + floor);
    const predicted = decodeEnvelope(powers.length, ZERO_RESIDUAL, this.predictor).levels;
    const shape = searchShape(
      floored.map((power, n) => 0.5 * Math.log2(power) - predicted[n]),
      floored.map((power, n) => power ** LOUDNESS_EXPONENT / Math.sqrt(n + 1)),
    );

    // The gain is chosen last, so that the frame has the right power despite the shape's quantisation error.
    const trial = decodeEnvelope(powers.length, residualOf({ pitch, voicing, gain: 0, shape }), this.predictor);
    const gainError = 0.5 * Math.log2(sum(floored) / sum(trial.levels.map((level) => 4 ** level)));
    const gain = argMin(GAIN_STEPS.map((step) => Math.abs(step - GAIN_STEPS[0] - gainError)));

    const fields = { pitch, voicing, gain, shape };
    if (isVoice(pitch)) this.predictor = decodeEnvelope(powers.length, residualOf(fields), this.predictor);
    return fields;
  }
}
