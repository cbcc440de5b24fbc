/** The posterior of each of a frame's nine fields. A field's upper bits may be protected by FEC; its lower bits never are. */
import { FRAME_BITS, FRAME_INTERLEAVE, SOFT_STEPS_PER_NAT } from "../../dmr/fec/voice-frame.js";
import { FIELD_POSITIONS } from "../fields.js";
import { readCertainWords, weighWords } from "./code-words.js";
import { FieldBelief, type FieldModel } from "./field-models.js";

const PROTECTED_SPEECH_BITS = 24;
const PARITY_BITS = 23;

/** Where each field's unprotected bits are sent, the least significant first. */
const LOWER_POSITIONS = FIELD_POSITIONS.map((bits) =>
  Uint8Array.from(
    bits.filter((bit) => bit >= PROTECTED_SPEECH_BITS),
    (bit) => FRAME_INTERLEAVE[bit + PARITY_BITS],
  ).reverse(),
);
const UPPER_SIZES = FIELD_POSITIONS.map((bits, field) => 2 ** (bits.length - LOWER_POSITIONS[field].length));
const PROTECTED_FIELDS = UPPER_SIZES.filter((size) => size > 1).length;

/** A value is left out of a posterior if it has less than this share of the mean probability. */
const NEGLIGIBLE_SHARE = 0.2;

/** By the quantised LLR, read as an unsigned octet. */
const PROBABILITY_OF_ONE = new Float32Array(256).map(
  (_, octet) => 1 / (1 + Math.exp(((octet << 24) >> 24) / SOFT_STEPS_PER_NAT)),
);

const llrs = new Float32Array(FRAME_BITS);
const certainUppers = new Uint8Array(FIELD_POSITIONS.length);
const lowerLikelihoods = LOWER_POSITIONS.map(({ length }) => new Float32Array(2 ** length));
/** Each value's prior times the likelihood of its lower bits. */
const weights = FIELD_POSITIONS.map(({ length }) => new Float32Array(2 ** length));
const upperSums = UPPER_SIZES.map((size) => new Float32Array(size));
const upperPriors = UPPER_SIZES.slice(0, PROTECTED_FIELDS).map((size) => new Float32Array(size));
const upperPosteriors = upperPriors.map(({ length }) => new Float32Array(length));

function readLowerBits(field: number, soft: Int8Array, at: number): void {
  const positions = LOWER_POSITIONS[field];
  const likelihoods = lowerLikelihoods[field];
  likelihoods[0] = 1;
  for (let bit = 0, known = 1; bit < positions.length; bit++, known *= 2) {
    const one = PROBABILITY_OF_ONE[soft[at + positions[bit]] & 255];
    for (let n = 0; n < known; n++) {
      likelihoods[known + n] = likelihoods[n] * one;
      likelihoods[n] -= likelihoods[known + n];
    }
  }
}

function normalise(values: Float32Array, count = values.length): void {
  let total = 0;
  for (let n = 0; n < count; n++) total += values[n];
  for (let n = 0, scale = 1 / total; n < count; n++) values[n] *= scale;
}

/** A field's model, with how often one call has used each value. */
export interface FieldPrior {
  readonly model: FieldModel;
  readonly counts: Float32Array;
}

/** Sets `weights` and `upperSums` for the upper bits from `from` up to `to`. */
function weighValues(
  field: number,
  from: number,
  to: number,
  { model, counts }: FieldPrior,
  belief: FieldBelief,
): void {
  const likelihoods = lowerLikelihoods[field];
  const fieldWeights = weights[field];
  const { length } = likelihoods;
  model.writeAffinities(belief, from * length, to * length, fieldWeights);
  for (let upper = from, value = from * length; upper < to; upper++) {
    let sum = 0;
    for (let lower = 0; lower < length; lower++, value++) {
      fieldWeights[value] *= likelihoods[lower] * counts[value];
      sum += fieldWeights[value];
    }
    upperSums[field][upper] = sum;
  }
}

/** Shares the probability of one value of the upper bits among the values that have it. */
function addValues(field: number, upper: number, probability: number, belief: FieldBelief): void {
  const fieldWeights = weights[field];
  const negligible = NEGLIGIBLE_SHARE / fieldWeights.length;
  if (probability < negligible) return;
  const { length } = lowerLikelihoods[field];
  const scale = probability / upperSums[field][upper];
  for (let value = upper * length; value < (upper + 1) * length; value++) {
    if (scale * fieldWeights[value] >= negligible) belief.add(value, scale * fieldWeights[value]);
  }
}

export class FrameBelief {
  readonly fields = FIELD_POSITIONS.map(({ length }) => new FieldBelief(2 ** length));
  /** Whether the FEC has decided the protected bits without the priors. */
  certain = false;
  /** From 0 to 1: how little the bits have told. */
  unknown = 0;

  /** Reads the frame whose LLRs start at index `at`. The fields' messages from their neighbours must be in place. */
  update(soft: Int8Array, at: number, priors: readonly FieldPrior[]): void {
    const { fields } = this;
    for (let n = 0; n < FRAME_BITS; n++) llrs[n] = soft[at + n] / SOFT_STEPS_PER_NAT;
    this.certain = readCertainWords(llrs, certainUppers);
    const unsureFields = this.certain ? 0 : PROTECTED_FIELDS;
    for (let field = 0; field < FIELD_POSITIONS.length; field++) {
      readLowerBits(field, soft, at);
      fields[field].count = 0;
      if (field < unsureFields) {
        weighValues(field, 0, UPPER_SIZES[field], priors[field], fields[field]);
        upperPriors[field].set(upperSums[field]);
        normalise(upperPriors[field]);
      } else {
        weighValues(field, certainUppers[field], certainUppers[field] + 1, priors[field], fields[field]);
        addValues(field, certainUppers[field], 1, fields[field]);
      }
    }
    this.unknown = this.certain ? 0 : weighWords(llrs, upperPriors, upperPosteriors);
    for (let field = 0; field < unsureFields; field++) {
      const posterior = upperPosteriors[field];
      normalise(posterior);
      for (let upper = 0; upper < posterior.length; upper++) addValues(field, upper, posterior[upper], fields[field]);
    }
    for (const { probabilities, count } of fields) normalise(probabilities, count);
  }
}
