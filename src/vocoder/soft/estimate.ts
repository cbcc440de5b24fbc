/** Reduces a frame's posterior to the parameters that are synthesised. */
import { type Residual, SHAPE_CODEBOOKS } from "../envelope.js";
import type { Fields } from "../fields.js";
import { isSilence, isVoice, SILENCE_PITCH } from "../pitch.js";
import { GAIN_STEPS } from "../tables/excitation.js";
import type { VectorCodebook } from "../tables/rows.js";
import type { FieldBelief } from "./field-models.js";
import type { FrameBelief } from "./frame-belief.js";

export interface Estimate extends Pick<Fields, "pitch" | "voicing">, Residual {
  readonly gainStepVariance: number;
  /** From 0 to 1: how little the bits have told. */
  readonly unknown: number;
}

/** With a pitch index from 120 up, these voicing indices mark a tone frame. */
const FIRST_TONE_VOICING = 24;
/** Pitch indices this close to the most likely one are averaged with it. Others are a different guess. */
const PITCH_NEIGHBOURHOOD = 7;

function mostLikely({ count, values, probabilities }: FieldBelief): number {
  let best = 0;
  for (let n = 1; n < count; n++) if (probabilities[n] > probabilities[best]) best = n;
  return values[best];
}

function expected({ count, values, probabilities }: FieldBelief, of: (value: number) => number): number {
  let sum = 0;
  for (let n = 0; n < count; n++) sum += probabilities[n] * of(values[n]);
  return sum;
}

function expectedVector({ count, values, probabilities }: FieldBelief, codebook: VectorCodebook): readonly number[] {
  if (count === 1) return codebook[values[0]];
  return codebook[0].map((_, dimension) => {
    let sum = 0;
    for (let n = 0; n < count; n++) sum += probabilities[n] * codebook[values[n]][dimension];
    return sum;
  });
}

function estimatePitch(belief: FieldBelief): number {
  const mode = mostLikely(belief);
  if (!isVoice(mode)) return isSilence(mode) ? SILENCE_PITCH : mode;
  const isNear = (pitch: number): number => Number(isVoice(pitch) && Math.abs(pitch - mode) <= PITCH_NEIGHBOURHOOD);
  return Math.round(expected(belief, (pitch) => pitch * isNear(pitch)) / expected(belief, isNear));
}

/** Undefined for a tone or an erasure frame. */
export function estimateOf({ fields, unknown }: FrameBelief): Estimate | undefined {
  const pitch = estimatePitch(fields[0]);
  const voicing = mostLikely(fields[1]);
  if (!isVoice(pitch) && (!isSilence(pitch) || voicing >= FIRST_TONE_VOICING)) return undefined;
  const gainStep = expected(fields[2], (gain) => GAIN_STEPS[gain]);
  const gainStepVariance = expected(fields[2], (gain) => (GAIN_STEPS[gain] - gainStep) ** 2);
  const vectors = SHAPE_CODEBOOKS.map((codebook, n) => expectedVector(fields[3 + n], codebook));
  return { pitch, voicing, gainStep, gainStepVariance, vectors, unknown };
}
