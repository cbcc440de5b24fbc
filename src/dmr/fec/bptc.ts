/** The four block product turbo codes (BPTC) of the air interface. */
import { CyclicCode, HAMMING_13_9, HAMMING_15_11, HAMMING_16_11, HAMMING_17_12 } from "./cyclic.js";
import { ProductCode } from "./product-code.js";

const evenParity = (length: number): CyclicCode => new CyclicCode(length, length - 1, 0b11);

/**
 * Clause B.1.1. The message is the reserved bits R(2), R(1) and R(0), then 96 payload bits. Real radios read the matrix
 * by rows and multiply the index by 181; the 2006 text says columns and 13.
 */
export const BPTC_196 = new ProductCode({
  length: 196,
  row: HAMMING_15_11,
  column: HAMMING_13_9,
  minDistance: 9,
  stopMargin: 24,
  position: (row, column) => ((1 + 15 * row + column) * 181) % 196,
});

/** Clause B.2.1. */
export const EMBEDDED_LC_BPTC = new ProductCode({
  length: 128,
  row: HAMMING_16_11,
  column: evenParity(8),
  minDistance: 8,
  stopMargin: 8,
  position: (row, column) => 8 * column + row,
});

/** Clause B.2.2. The Reverse Channel sends the second row inverted. */
export const SINGLE_BURST_BPTC = new ProductCode({
  length: 32,
  row: HAMMING_16_11,
  column: evenParity(2),
  minDistance: 8,
  stopMargin: 8,
  position: (row, column) => ((2 * column + row) * 17) % 32,
});

/** Clause B.2.3. */
export const SHORT_LC_BPTC = new ProductCode({
  length: 68,
  row: HAMMING_17_12,
  column: evenParity(4),
  minDistance: 6,
  stopMargin: 8,
  position: (row, column) => 4 * column + row,
});
