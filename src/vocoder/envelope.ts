/** The spectral envelope: log2 magnitudes, coded as a gain and a shape, each predicted from the last voice frame. */
import { PackedResidual, speechKernels } from "../native/vocoder.js";
import type { Fields } from "./fields.js";
import { PRBA_HIGH, PRBA_LOW } from "./tables/block-averages.js";
import { BLOCK_LENGTHS, HOC_CODEBOOKS, MIN_HARMONICS } from "./tables/block-details.js";
import { GAIN_STEPS } from "./tables/excitation.js";
import type { VectorCodebook } from "./tables/rows.js";

export const SHAPE_CODEBOOKS: readonly VectorCodebook[] = [PRBA_LOW, PRBA_HIGH, ...HOC_CODEBOOKS];

export interface Envelope {
  /** mean(levels) + log2(levels.length) / 2. */
  readonly gain: number;
  /** The log2 magnitude of each harmonic. */
  readonly levels: Float32Array;
}

export const FLAT_ENVELOPE: Envelope = { gain: 0, levels: new Float32Array(1) };

/** What a frame says of the envelope. From soft bits, these are expected values, which lie between the quantisers' own. */
export interface Residual {
  readonly gainStep: number;
  /** One for each of `SHAPE_CODEBOOKS`. */
  readonly vectors: VectorCodebook;
}

export const ZERO_RESIDUAL: Residual = { gainStep: 0, vectors: SHAPE_CODEBOOKS.map(([vector]) => vector.map(() => 0)) };

export function residualOf({ gain, shape }: Fields): Residual {
  return { gainStep: GAIN_STEPS[gain], vectors: shape.map((index, n) => SHAPE_CODEBOOKS[n][index]) };
}

export const blockLengthsOf = (harmonics: number): readonly number[] => BLOCK_LENGTHS[harmonics - MIN_HARMONICS];

export function packResidual(
  harmonics: number,
  { gainStep, vectors }: Residual,
  packed: Float64Array,
  at: number,
): void {
  const lengths = blockLengthsOf(harmonics);
  for (let block = 0; block < lengths.length; block++)
    packed[at + PackedResidual.blockLengths + block] = lengths[block];
  packed[at + PackedResidual.gainStep] = gainStep;
  for (let book = 0, next = at + PackedResidual.vectors; book < vectors.length; book++) {
    const vector = vectors[book];
    for (let n = 0; n < vector.length; n++) packed[next++] = vector[n];
  }
}

const packedResidual = new Float64Array(PackedResidual.length);

/** The synthesiser's own step, for the encoder. But for a constant, the levels are linear in the vectors. */
export function decodeEnvelope(harmonics: number, residual: Residual, previous: Envelope): Envelope {
  const levels = new Float32Array(harmonics);
  packResidual(harmonics, residual, packedResidual, 0);
  return { gain: speechKernels.decodeEnvelope(packedResidual, previous.gain, previous.levels, levels), levels };
}
