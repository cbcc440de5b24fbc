/** The short block codes of clause B.3. Each is a shortened cyclic code, some extended by an even parity bit. */

/** The Hamming weight: the number of 1 bits. */
export function weight(word: number): number {
  let count = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** A systematic code. Codewords are integers, sent most significant bit first, with the message in the top bits. */
export class CyclicCode {
  readonly length: number;
  readonly dimension: number;
  /** The codewords, indexed by message. */
  readonly words: Uint32Array;

  constructor(length: number, dimension: number, generator: number) {
    const degree = 31 - Math.clz32(generator);
    const extended = length > dimension + degree;
    this.length = length;
    this.dimension = dimension;
    const words = new Uint32Array(2 ** dimension);
    // The code is linear, so each message bit doubles the table.
    for (let bit = 1, parity = generator ^ (1 << degree); bit < words.length; bit *= 2) {
      const cyclic = (bit << degree) | parity;
      const word = extended ? (cyclic << 1) | (weight(cyclic) & 1) : cyclic;
      for (let n = 0; n < bit; n++) words[bit + n] = words[n] ^ word;
      parity = parity >> (degree - 1) ? (parity << 1) ^ generator : parity << 1;
    }
    this.words = words;
  }

  encode(message: number): number {
    return this.words[message];
  }

  messageOf(word: number): number {
    return word >> (this.length - this.dimension);
  }

  /** Zero for a valid codeword. */
  syndrome(word: number): number {
    return word ^ this.words[this.messageOf(word)];
  }
}

export const HAMMING_7_4 = new CyclicCode(7, 4, 0o13);
export const HAMMING_13_9 = new CyclicCode(13, 9, 0o23);
export const HAMMING_15_11 = new CyclicCode(15, 11, 0o23);
export const HAMMING_16_11 = new CyclicCode(16, 11, 0o23);
export const HAMMING_17_12 = new CyclicCode(17, 12, 0o45);
export const QR_16_7 = new CyclicCode(16, 7, 0o471);
export const GOLAY_20_8 = new CyclicCode(20, 8, 0o6165);
export const GOLAY_23_12 = new CyclicCode(23, 12, 0o6165);
export const GOLAY_24_12 = new CyclicCode(24, 12, 0o6165);
