/** The loops over samples and soft bits, from native-bindings/kernels. Time is in symbols since the source began. */
import type { Bits, SoftBits } from "../common/bits.js";
import { loadAddon } from "./load.js";

/** A call leaves its figures here, which costs far less than returning an object. */
interface WithResults {
  readonly results: Float64Array;
}

export interface FilterBank extends WithResults {
  /** Takes samples from number `from` on, until the time has passed `limit`, and says how many. Results: that time. */
  write(samples: Uint8Array | Int8Array | Int16Array | Float32Array, from: number, limit: number): number;
  writeSilence(count: number, limit: number): number;
  /** How many cells a power spectrum has. Each is 750 to 1500 Hz wide, and the lowest frequency comes first. */
  readonly cells: number;
  /** While it is on, the power spectrum of each block is added up. */
  meter(on: boolean): void;
  /** Writes their mean since the last call, and says of how many blocks. */
  takePowers(cells: Float32Array): number;
  /** The share of values at full scale since the last call. */
  takeClipping(): number;
}

export interface SyncMatch {
  pattern: number;
  /** Of the pattern's first symbol. */
  time: number;
  /** Hz from the channel. */
  frequency: number;
  /** 1 is nominal. */
  deviation: number;
  /** Of discriminator audio, for each Hz. */
  scale: number;
  /** The squared normalised correlation. */
  score: number;
}

export interface Demodulator extends WithResults {
  /** Finds the patterns, or their negatives, that begin within `count` symbols from `time`. */
  search(time: number, count: number): SyncMatch[];
  /** Results: the channel's mean power over `count` symbols. Far cheaper than any other call. */
  measurePower(time: number, count: number): void;
  /** Samples a run of symbols for the two detectors. Results, for IQ: carrier power, noise power, their bandwidth. */
  tune(time: number, count: number, frequency: number, scale: number): void;
  /** Results: what to add to time, frequency and deviation; the rms distance from a level. */
  slice(deviation: number, soft: SoftBits): void;
  /** IQ only. `memory` is the share of its past that the phase reference keeps. Results: the same three corrections. */
  detectSequence(deviation: number, noise: number, memory: number, priors: SoftBits | null, soft: SoftBits): void;
}

export interface Modulator {
  /** Adds to all of `iq`, whose samples lie `step` symbols apart from `time` on. Symbol n is centred on time n. */
  addTo(iq: Float32Array, time: number, step: number, frequency: number): void;
}

export interface Codebook extends WithResults {
  /** Results: the discrepancies of the best and the second word, then their indices. */
  decode(soft: SoftBits): void;
}

export interface OrderedStatistics extends WithResults {
  /** `guide` ranks the bits. Results: the word's discrepancy, and that of the next best or a bound on it. */
  decode(soft: SoftBits, guide: SoftBits, order: number, word: Bits): void;
}

export interface ProductDecoder {
  decode(soft: SoftBits, iterations: number, extrinsic: SoftBits): void;
}

interface Kernels {
  hasAvx2: boolean;
  FilterBank: new (rate: number, real: boolean, historySeconds: number, startSeconds: number) => FilterBank;
  /** `patterns` holds runs of 24 levels. */
  Demodulator: new (
    bank: FilterBank,
    offset: number,
    patterns: Float32Array,
  ) => Demodulator;
  Modulator: new (levels: Float32Array, envelope: Float32Array) => Modulator;
  Codebook: new (words: Uint32Array, length: number) => Codebook;
  /** The code that `rows` generate, with `offset` added to every word. */
  OrderedStatistics: new (
    rows: Bits,
    offset: Bits,
    distance: number,
  ) => OrderedStatistics;
  ProductDecoder: new (components: { positions: number[]; checks: number[] }[], length: number) => ProductDecoder;
}

const portable = loadAddon<Kernels>("kernels");

/** DIBIT_PORTABLE=1 keeps to the build that every processor runs. */
export const kernels = portable.hasAvx2 && !process.env.DIBIT_PORTABLE ? loadAddon<Kernels>("kernels_avx2") : portable;
