/** Types of the C++ DSP and FEC kernels in native-bindings/kernels. Time is in symbols since the source started. */
import type { Bits, SoftBits } from "../common/bits.js";
import { KERNEL_BUILDS } from "./cpu.js";
import { loadAddon } from "./load.js";

/** Methods write their numeric outputs to `results`, which is much cheaper than returning an object. */
interface WithResults {
  readonly results: Float64Array;
}

export interface FilterBank extends WithResults {
  /**
   * Consumes samples from index `from` until the bank's time passes `limit`, and returns the number consumed. Results:
   * the bank's time.
   */
  write(samples: Uint8Array | Int8Array | Int16Array | Float32Array, from: number, limit: number): number;
  writeSilence(count: number, limit: number): number;
  /** The number of cells in the power spectrum. Each is 750 to 1500 Hz wide, lowest frequency first. */
  readonly cells: number;
  /** Turns averaging of the power spectrum on or off. */
  meter(on: boolean): void;
  /** Writes the mean power spectrum since the last call, and returns the number of FFT blocks averaged. */
  takePowers(cells: Float32Array): number;
  /** The fraction of values at full scale since the last call. */
  takeClipping(): number;
}

export interface SyncMatch {
  pattern: number;
  /** The time of the pattern's first symbol. */
  time: number;
  /** Offset from the channel's centre, in Hz. */
  frequency: number;
  /** 1 is nominal. */
  deviation: number;
  /** Discriminator audio units per Hz. */
  scale: number;
  /** The squared normalised correlation. */
  score: number;
  /** It matches only with an echo, which the score includes. */
  echoes: boolean;
}

export interface Demodulator extends WithResults {
  /**
   * Finds sync patterns of either polarity that start within `count` symbols of `time`. `masked`, here and in `tune`,
   * reads the residue that `subtract` leaves.
   */
  search(time: number, count: number, masked: boolean): SyncMatch[];
  /** Results: the channel's mean power over `count` symbols. Far cheaper than any other call. */
  measurePower(time: number, count: number): void;
  /**
   * IQ only. Looks for a steady tone within 4 kHz of `frequency`, in 128 symbols from `time`. If there is one, it is
   * subtracted from later samples for as long as it lasts.
   */
  cancelSpur(time: number, frequency: number): void;
  /**
   * Results: the symbols' worth of samples blanked before `time`, which must be recent; the strongest spur's frequency
   * and its power, which is 0 if there is none.
   */
  measureInterference(time: number): void;
  /**
   * Prepares `count` symbols for the methods below. Results, for IQ only: carrier power, noise power, noise
   * bandwidth, the power at the weaker end.
   */
  tune(time: number, count: number, frequency: number, scale: number, masked: boolean): void;
  /** Results: corrections to time, frequency and deviation; RMS distance from the nearest level; the share of ±3. */
  slice(deviation: number, soft: SoftBits): void;
  /** IQ only. `memory` is the phase reference's forgetting factor. Results: the same three corrections as `slice`. */
  detectSequence(deviation: number, noise: number, memory: number, priors: SoftBits | null, soft: SoftBits): void;
  /**
   * IQ only, after `detectSequence`. `wander` is the carrier phase's RMS step per symbol, up to 0.15 rad. Results: the
   * same three corrections.
   */
  detectCoherently(deviation: number, noise: number, wander: number, priors: SoftBits | null, soft: SoftBits): void;
  /**
   * IQ only. Results: the share of the envelope's ripple that follows the frequency, its kurtosis, and its unevenness over the burst.
   */
  classifyRipple(): void;
  /**
   * IQ only. Detects the symbols through unknown echoes. Results: the three corrections; noise power; the evidence for
   * echoes in nats per symbol; the paths' summed power, times their delay in symbols to the power of 0, 1 and 2.
   */
  equalise(deviation: number, priors: SoftBits | null, soft: SoftBits): void;
  /**
   * IQ only. Takes the symbols that `detectSequence` or `equalise` found last out of the residue. With `ramps`,
   * the carrier goes on and off around them.
   */
  subtract(time: number, frequency: number, deviation: number, ramps: boolean): void;
}

export interface ChannelTap extends WithResults {
  /**
   * Fills `iq` with the channel's samples from `time` on, four to a symbol, and at most 800. Results: the size of one
   * step of `iq`, where full scale is 1; where the channel's frequency lies in the samples, in Hz.
   */
  read(time: number, iq: Int8Array): void;
}

export interface Modulator {
  /** Adds the waveform to `iq`, whose samples start at `time`, `step` symbols apart. Symbol n is centred on time n. */
  addTo(iq: Float32Array, time: number, step: number, frequency: number): void;
}

export interface Codebook extends WithResults {
  /** Results: the discrepancies of the best and the second-best codeword, then their indices. */
  decode(soft: SoftBits): void;
  /**
   * Takes the codewords as a matrix, row by row. `weights` gets each one's likelihood times its row's and its column's
   * prior, then the sums of the rows, then those of the columns. Results: the total.
   */
  weigh(soft: SoftBits, rowPriors: Float32Array, columnPriors: Float32Array, weights: Float32Array): void;
}

export interface NativeFieldDecoder extends WithResults {
  /**
   * `priors` are added to the field's first LLRs. Results: the best and the second-best message; the best one's
   * discrepancy, margin and evidence; the errors of each.
   */
  decode(soft: SoftBits, priors: SoftBits | undefined): void;
}

export interface VoiceFrameCode extends WithResults {
  /** What is XORed onto c1, by c0's message. */
  readonly masks: Uint32Array;
  /** Hard decisions. Results: the vocoder's 49 bits as one number; the bits corrected in c0, and in c1. */
  decode(frame: Uint8Array): void;
  /**
   * Writes the three most likely frames, from the first and the last 108 LLRs of `burst`. Results: the evidence, margin
   * and errors of each in turn.
   */
  correct(burst: SoftBits, frames: Uint8Array): void;
}

export interface WordFitter extends WithResults {
  /**
   * Compares `length` LLRs from `offset` with each of up to 16 `words`, which lie end to end. Results: -ln of the
   * probability that all hard decisions are correct; then each word's discrepancy and errors.
   */
  fit(soft: SoftBits, offset: number, length: number, words: Bits): void;
}

export interface OrderedStatistics extends WithResults {
  /**
   * `guide` gives the bits' reliability order. Results: the discrepancy of `word`, then that of the second-best
   * codeword or a lower bound on it.
   */
  decode(soft: SoftBits, guide: SoftBits, order: number, word: Bits): void;
}

export interface ProductDecoder {
  decode(soft: SoftBits, iterations: number, extrinsic: SoftBits): void;
}

interface Kernels {
  FilterBank: new (
    rate: number,
    real: boolean,
    historySeconds: number,
    startSeconds: number,
    blanking?: boolean,
  ) => FilterBank;
  /** `patterns` is the sync patterns concatenated, 24 symbol levels each. */
  Demodulator: new (
    bank: FilterBank,
    offset: number,
    patterns: Float32Array,
  ) => Demodulator;
  ChannelTap: new (bank: FilterBank, offset: number) => ChannelTap;
  Modulator: new (levels: Float32Array, envelope: Float32Array) => Modulator;
  /** `words` is a linear code, indexed by message. */
  Codebook: new (
    words: Uint32Array,
    length: number,
  ) => Codebook;
  /** `words` is a systematic linear code, indexed by message, and `positions` has one entry for each of its bits. */
  FieldDecoder: new (
    words: Uint32Array,
    positions: Uint16Array,
  ) => NativeFieldDecoder;
  /** Takes the words of Golay(24,12) and of Golay(23,12). */
  VoiceFrameCode: new (
    c0: Uint32Array,
    c1: Uint32Array,
  ) => VoiceFrameCode;
  WordFitter: new () => WordFitter;
  /** `rows` is the generator matrix, and `offset` is XORed onto every codeword. */
  OrderedStatistics: new (
    rows: Bits,
    offset: Bits,
    distance: number,
    stopMargin: number,
  ) => OrderedStatistics;
  ProductDecoder: new (components: { positions: number[]; checks: number[] }[], length: number) => ProductDecoder;
}

/** DIBIT_PORTABLE=1 forces the portable build on a CPU that has AVX2. */
export const kernels = loadAddon<Kernels>(process.env.DIBIT_PORTABLE ? "kernels" : KERNEL_BUILDS[0]);
