/** The nine quantiser indices in a frame's 49 bits. */
import { type Bits, numberOf } from "../common/bits.js";
import { SPEECH_BITS } from "../dmr/fec/voice-frame.js";

/**
 * The bit positions of each field, most significant first. Bits 40 to 43 follow the reported behaviour of the
 * AMBE-3000; the printed standard gives bit 40 to `prbaLow` and bits 41 to 43 to `prbaHigh`.
 */
export const LAYOUT = {
  pitch: [0, 1, 2, 3, 37, 38, 39],
  voicing: [4, 5, 6, 7, 35],
  gain: [8, 9, 10, 11, 36],
  shape: [
    [12, 13, 14, 15, 16, 17, 18, 19, 43], // prbaLow
    [20, 21, 22, 23, 40, 41, 42], // prbaHigh
    [24, 25, 26, 27, 44], // higher-order coefficients of blocks 1 to 4
    [28, 29, 30, 45],
    [31, 32, 33, 46],
    [34, 47, 48],
  ],
};

export const FIELD_POSITIONS = [LAYOUT.pitch, LAYOUT.voicing, LAYOUT.gain, ...LAYOUT.shape];

export interface Fields {
  /** b0: 0 to 119 are pitches; higher values mark an erasure, silence or tone frame. */
  readonly pitch: number;
  /** b1 */
  readonly voicing: number;
  /** b2 */
  readonly gain: number;
  /** b3 to b8: an index into each of `SHAPE_CODEBOOKS`. */
  readonly shape: readonly number[];
}

function writeField(bits: Bits, positions: readonly number[], value: number): void {
  for (const [n, position] of positions.entries()) bits[position] = (value >> (positions.length - 1 - n)) & 1;
}

export function readFields(bits: Bits): Fields {
  const [pitch, voicing, gain, ...shape] = FIELD_POSITIONS.map((at) => numberOf(Uint8Array.from(at, (n) => bits[n])));
  return { pitch, voicing, gain, shape };
}

export function writeFields(fields: Fields): Bits {
  const bits = new Uint8Array(SPEECH_BITS);
  writeField(bits, LAYOUT.pitch, fields.pitch);
  writeField(bits, LAYOUT.voicing, fields.voicing);
  writeField(bits, LAYOUT.gain, fields.gain);
  for (const [n, positions] of LAYOUT.shape.entries()) writeField(bits, positions, fields.shape[n]);
  return bits;
}
