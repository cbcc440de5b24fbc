/** The nine quantiser indices in a frame's 49 bits. */
import type { Bits } from "../common/bits.js";

/**
 * Each field's bits, most significant first. Bits 40 to 43 are placed as the AMBE-3000 is reported to place them;
 * the printed standard gives bit 40 to `prbaLow` and bits 41 to 43 to `prbaHigh`.
 */
const LAYOUT = {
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

const SPEECH_BITS = 49;

export interface Fields {
  /** b0: a pitch up to 119, then erasure, silence or tone. */
  readonly pitch: number;
  /** b1 */
  readonly voicing: number;
  /** b2 */
  readonly gain: number;
  /** b3 to b8: an index into each of `SHAPE_CODEBOOKS`. */
  readonly shape: readonly number[];
}

export function gather(bits: Bits, positions: readonly number[]): number {
  let value = 0;
  for (const position of positions) value = 2 * value + bits[position];
  return value;
}

function scatter(bits: Bits, positions: readonly number[], value: number): void {
  for (const [n, position] of positions.entries()) bits[position] = (value >> (positions.length - 1 - n)) & 1;
}

export function readFields(bits: Bits): Fields {
  return {
    pitch: gather(bits, LAYOUT.pitch),
    voicing: gather(bits, LAYOUT.voicing),
    gain: gather(bits, LAYOUT.gain),
    shape: LAYOUT.shape.map((positions) => gather(bits, positions)),
  };
}

export function writeFields(fields: Fields): Bits {
  const bits = new Uint8Array(SPEECH_BITS);
  scatter(bits, LAYOUT.pitch, fields.pitch);
  scatter(bits, LAYOUT.voicing, fields.voicing);
  scatter(bits, LAYOUT.gain, fields.gain);
  for (const [n, positions] of LAYOUT.shape.entries()) scatter(bits, positions, fields.shape[n]);
  return bits;
}
