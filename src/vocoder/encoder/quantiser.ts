/** From measured harmonics to a frame's fields. It decodes its own choices, to predict as the far decoder will. */
import { decodeEnvelope, FLAT_ENVELOPE, predictedShape } from "../envelope.js";
import type { Fields } from "../fields.js";
import { sum } from "../model.js";
import { isVoice } from "../pitch.js";
import { GAIN_STEPS } from "../tables/excitation.js";
import type { Excitation } from "./excitation.js";
import { indexOfLeast } from "./pitch-tracker.js";
import { searchShape } from "./shape-search.js";

/** Valleys deeper than this share of the loudest harmonic's power are not worth following. */
const VALLEY_FLOOR = 1e-5;
const QUIETEST_POWER = 0.01;
/** A harmonic's error counts by this power of its own power, and less the higher it lies, as bands of hearing widen. */
const LOUDNESS_EXPONENT = 0.25;

export class Quantiser {
  private predictor = FLAT_ENVELOPE;

  quantise({ pitch, voicing, powers }: Excitation): Fields {
    const floor = Math.max(VALLEY_FLOOR * Math.max(...powers), QUIETEST_POWER);
    const floored = powers.map((power) => power + floor);
    const predicted = predictedShape(this.predictor, powers.length);
    const shape = searchShape(
      floored.map((power, n) => 0.5 * Math.log2(power) - predicted[n]),
      floored.map((power, n) => power ** LOUDNESS_EXPONENT / Math.sqrt(n + 1)),
    );

    // The gain is chosen last, so that the frame has the right power whatever its shape has missed.
    const trial = decodeEnvelope({ pitch, voicing, gain: 0, shape }, this.predictor);
    const shortfall = 0.5 * Math.log2(sum(floored) / sum(trial.levels.map((level) => 4 ** level)));
    const gain = indexOfLeast(GAIN_STEPS.map((step) => Math.abs(step - GAIN_STEPS[0] - shortfall)));

    const fields = { pitch, voicing, gain, shape };
    if (isVoice(pitch)) this.predictor = decodeEnvelope(fields, this.predictor);
    return fields;
  }
}
