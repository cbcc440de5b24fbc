/** The quantisers' tables, as the native decoder takes them. */
import type { QuantiserTables } from "../native/vocoder.js";
import { blockLengthsOf, SHAPE_CODEBOOKS } from "./envelope.js";
import { FIELD_POSITIONS, LAYOUT } from "./fields.js";
import { isSilence, isVoice, pitchOf, voicedBands } from "./pitch.js";
import { GAIN_STEPS } from "./tables/excitation.js";

const indicesOf = ({ length }: readonly number[]): number[] => Array.from({ length: 2 ** length }, (_, index) => index);

function pitchRow(index: number): number[] {
  if (!isVoice(index) && !isSilence(index)) return [0, 0, 0, 0, 0, 0];
  const { fundamental, harmonics } = pitchOf(index);
  return [fundamental, Number(isSilence(index)), ...blockLengthsOf(harmonics)];
}

export const QUANTISER_TABLES: QuantiserTables = {
  layout: FIELD_POSITIONS.map((positions) => Uint16Array.from(positions)),
  pitches: Float64Array.from(indicesOf(LAYOUT.pitch).flatMap(pitchRow)),
  voicings: Uint8Array.from(indicesOf(LAYOUT.voicing), (voicing) => voicedBands(0, voicing)),
  gainSteps: Float64Array.from(GAIN_STEPS),
  shapes: SHAPE_CODEBOOKS.map((codebook) => Float64Array.from(codebook.flat())),
};
