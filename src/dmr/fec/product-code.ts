/** The block product turbo codes of clauses B.1 and B.2. They differ only in component codes and interleaving. */
import { type Bits, concat, type SoftBits } from "../../common/bits.js";
import { kernels, type OrderedStatistics, type ProductDecoder } from "../../native/kernels.js";
import type { CyclicCode } from "./cyclic.js";
import { type Reliability, reliabilityOf } from "./likelihood.js";

export interface ProductCodeSpec {
  length: number;
  row: CyclicCode;
  column: CyclicCode;
  minDistance: number;
  /** In nats. Decoding stops at a word that provably leads by this much, so no user of the code may demand more. */
  stopMargin: number;
  /** The interleaver: the transmit position of a matrix cell. */
  position(row: number, column: number): number;
}

export interface DecodedCodeword extends Reliability {
  /** The same decoder's next call overwrites it. */
  message: Bits;
}

export type SoftDecoder = (soft: SoftBits) => DecodedCodeword;

const ITERATIONS = 3;
/**
 * How many of the most reliable bits ordered statistics decoding (OSD) may flip. After iterative decoding, order 3
 * gains nothing.
 */
const OSD_ORDER = 2;

const range = (count: number): number[] => Array.from({ length: count }, (_, n) => n);

/** Fills in the parity bits of one row or column. */
function encodeLine(word: Bits, cells: number[], code: CyclicCode): void {
  let message = 0;
  for (let n = 0; n < code.dimension; n++) message = (message << 1) | word[cells[n]];
  const codeword = code.encode(message);
  for (let n = code.dimension; n < code.length; n++) word[cells[n]] = (codeword >> (code.length - 1 - n)) & 1;
}

export class ProductCode {
  readonly length: number;
  readonly dimension: number;
  /** Near-maximum-likelihood decoding. */
  readonly decode: SoftDecoder;
  private readonly rows: number[][];
  private readonly columns: number[][];
  private readonly messageCells: number[];
  private readonly iterative: ProductDecoder;
  private readonly guide: SoftBits;

  constructor(private readonly spec: ProductCodeSpec) {
    const { length, row, column, position } = spec;
    this.length = length;
    this.dimension = row.dimension * column.dimension;
    this.rows = range(column.length).map((r) => range(row.length).map((c) => position(r, c)));
    this.columns = range(row.length).map((c) => this.rows.map((cells) => cells[c]));
    this.messageCells = this.rows.slice(0, column.dimension).flatMap((cells) => cells.slice(0, row.dimension));
    const components = (lines: number[][], code: CyclicCode) =>
      lines.map((positions) => ({
        positions,
        checks: positions.map((_, n) => code.syndrome(1 << (code.length - 1 - n))),
      }));
    this.iterative = new kernels.ProductDecoder(
      [...components(this.rows, row), ...components(this.columns, column)],
      length,
    );
    this.guide = new Float32Array(length);
    this.decode = this.subcodeDecoder(this.dimension, (message) => message);
  }

  /** The message fills the matrix row by row. */
  encode(message: Bits): Bits {
    const word = new Uint8Array(this.length);
    for (let n = 0; n < this.dimension; n++) word[this.messageCells[n]] = message[n];
    for (const cells of this.rows) encodeLine(word, cells, this.spec.row);
    for (const cells of this.columns) encodeLine(word, cells, this.spec.column);
    return word;
  }

  /** Each bit's extrinsic LLR from iterative row and column decoding. The next call overwrites the array. */
  extrinsic(soft: SoftBits): SoftBits {
    this.iterative.decode(soft, ITERATIONS, this.guide);
    return this.guide;
  }

  /**
   * A decoder for the subcode whose messages `expand` produces from `dimension` bits. If `expand` appends a CRC or
   * RS(12,9) parity, that check corrects errors jointly with the product code. `expand` must be affine (linear plus a
   * constant).
   */
  subcodeDecoder(dimension: number, expand: (content: Bits) => Bits): SoftDecoder {
    let osd: OrderedStatistics | undefined;
    const word = new Uint8Array(this.length);
    const message = new Uint8Array(this.dimension);
    return (soft) => {
      osd ??= this.createOsd(dimension, expand);
      const { results } = osd;
      // Order 0 returns a finite runner-up only if it has proved its codeword the most likely.
      osd.decode(soft, soft, 0, word);
      if (results[1] === Infinity) {
        const guide = this.extrinsic(soft);
        for (let n = 0; n < guide.length; n++) guide[n] += soft[n];
        osd.decode(soft, guide, OSD_ORDER, word);
      }
      const { discrepancy, margin, evidence, errors } = reliabilityOf(soft, 0, word, dimension, results[1]);
      for (let n = 0; n < message.length; n++) message[n] = word[this.messageCells[n]];
      return { message, discrepancy, margin, evidence, errors };
    };
  }

  private createOsd(dimension: number, expand: (content: Bits) => Bits): OrderedStatistics {
    const offset = this.encode(expand(new Uint8Array(dimension)));
    const generator = range(dimension).map((setBit) => {
      const row = this.encode(expand(new Uint8Array(dimension).fill(1, setBit, setBit + 1)));
      for (let n = 0; n < row.length; n++) row[n] ^= offset[n];
      return row;
    });
    return new kernels.OrderedStatistics(concat(...generator), offset, this.spec.minDistance, this.spec.stopMargin);
  }
}
