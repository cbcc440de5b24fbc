/** The last 30 s of a few channels, for a look at the signal or a bug report. Time is in symbols. */
import { ignoreElements, type Observable, type OperatorFunction, pipe, tap, withLatestFrom } from "rxjs";
import { setLatest } from "../../common/set-latest.js";
import { SLOT_SYMBOLS, SYMBOL_RATE } from "../../dmr/phy/symbols.js";
import { type ChannelTap, type FilterBank, kernels } from "../../native/kernels.js";
import { apparentOffset } from "../crystal/correction.js";

export const SAMPLES_PER_SYMBOL = 4;
export const KEPT_RATE = SAMPLES_PER_SYMBOL * SYMBOL_RATE;
export const KEPT_SECONDS = 30;
/** For each source. A channel takes 1.2 MB. */
export const MAX_KEPT_CHANNELS = 16;

const BLOCK_SYMBOLS = SLOT_SYMBOLS;
const BLOCK_VALUES = 2 * SAMPLES_PER_SYMBOL * BLOCK_SYMBOLS;
const BLOCKS = (KEPT_SECONDS * SYMBOL_RATE) / BLOCK_SYMBOLS;
/** Hz. A tap is moved when the crystal has taken its channel this far away. */
const MAX_DRIFT = 500;

/** Block floating point, oldest first. */
export interface KeptSamples {
  /** The time of the first sample. */
  start: number;
  iq: Int8Array;
  /** For each block: the size of one step of `iq`, and where the channel's frequency lies in it, in Hz. */
  scales: Float32Array;
  shifts: Float32Array;
}

/** Interleaved IQ at KEPT_RATE, centred on the channel. It has the whole blocks that cover `from` to `to`. */
export function centredSamples({ start, iq, scales, shifts }: KeptSamples, from = start, to = Infinity) {
  const first = Math.max(0, Math.floor((from - start) / BLOCK_SYMBOLS));
  const end = Math.min(scales.length, Math.ceil((to - start) / BLOCK_SYMBOLS));
  const samples = new Float32Array(Math.max(0, end - first) * BLOCK_VALUES);
  let [cos, sin] = [1, 0];
  for (let block = first, n = 0; block < end; block++) {
    const step = (-2 * Math.PI * shifts[block]) / KEPT_RATE;
    const [stepCos, stepSin, scale] = [Math.cos(step), Math.sin(step), scales[block]];
    for (let at = block * BLOCK_VALUES; at < (block + 1) * BLOCK_VALUES; at += 2) {
      samples[n++] = scale * (iq[at] * cos - iq[at + 1] * sin);
      samples[n++] = scale * (iq[at] * sin + iq[at + 1] * cos);
      const nextCos = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = nextCos;
    }
  }
  return samples;
}

export const endOf = ({ start, scales }: KeptSamples): number => start + BLOCK_SYMBOLS * scales.length;

/** Blocks are numbered on the sample clock, so the time that a tuner spends elsewhere stays in as silence. */
class Ring {
  private readonly iq = new Int8Array(BLOCKS * BLOCK_VALUES);
  private readonly scales = new Float32Array(BLOCKS);
  private readonly shifts = new Float32Array(BLOCKS);
  private first = Infinity;
  private end = 0;

  /** `drift` is in Hz from the tap to the channel. */
  fill(reached: number, tap: ChannelTap | null, drift: number): void {
    const end = Math.floor(reached / BLOCK_SYMBOLS);
    if (this.first === Infinity) [this.first, this.end] = [end, end];
    for (let block = Math.max(this.end, end - BLOCKS); block < end; block++) {
      const at = block % BLOCKS;
      tap?.read(block * BLOCK_SYMBOLS, this.iq.subarray(at * BLOCK_VALUES, (at + 1) * BLOCK_VALUES));
      this.scales[at] = tap?.results[0] ?? 0;
      this.shifts[at] = (tap?.results[1] ?? 0) + drift;
    }
    this.end = Math.max(this.end, end);
  }

  copy(): KeptSamples {
    const count = Math.max(0, Math.min(BLOCKS, this.end - this.first));
    const first = this.end - count;
    const [iq, scales, shifts] = [
      new Int8Array(count * BLOCK_VALUES),
      new Float32Array(count),
      new Float32Array(count),
    ];
    for (let n = 0; n < count; n++) {
      const at = (first + n) % BLOCKS;
      iq.set(this.iq.subarray(at * BLOCK_VALUES, (at + 1) * BLOCK_VALUES), n * BLOCK_VALUES);
      [scales[n], shifts[n]] = [this.scales[at], this.shifts[at]];
    }
    return { start: first * BLOCK_SYMBOLS, iq, scales, shifts };
  }
}

/** Hz, or null for the centre of a source whose frequency is unknown. */
type Frequency = number | null;

/** Of a receiver's step. */
type BankPosition = { readonly bank: FilterBank; readonly reached: number };

/** It outlives the receivers of a tuner that is retuned. */
export class SampleKeeper {
  /** The one asked for longest ago comes first. */
  private readonly rings = new Map<Frequency, Ring>();

  /** Keeps the listed channels from the start, if there is room for them all. */
  constructor(listed: readonly Frequency[]) {
    if (listed.length <= MAX_KEPT_CHANNELS) for (const frequency of listed) this.rings.set(frequency, new Ring());
  }

  /** A channel that was not kept is kept from now on. */
  take(frequency: Frequency): KeptSamples {
    const ring = this.rings.get(frequency) ?? new Ring();
    setLatest(this.rings, frequency, ring, MAX_KEPT_CHANNELS);
    return ring.copy();
  }

  /** A branch of one receiver. `corrections` are in ppm, and the first must come on subscription. */
  keep(center: number, rate: number, corrections: Observable<number>): OperatorFunction<BankPosition, never> {
    const taps = new WeakMap<Ring, { tap: ChannelTap; offset: number }>();
    const fill = ([{ bank, reached }, ppm]: [BankPosition, number]): void => {
      for (const [frequency, ring] of this.rings) {
        const offset = apparentOffset((frequency ?? center) - center, center, ppm);
        if (Math.abs(offset) > rate / 2) {
          ring.fill(reached, null, 0);
          continue;
        }
        let tuned = taps.get(ring);
        if (!tuned || Math.abs(offset - tuned.offset) > MAX_DRIFT) {
          tuned = { tap: new kernels.ChannelTap(bank, offset), offset };
          taps.set(ring, tuned);
        }
        ring.fill(reached, tuned.tap, offset - tuned.offset);
      }
    };
    return pipe(withLatestFrom(corrections), tap(fill), ignoreElements());
  }
}
