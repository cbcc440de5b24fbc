import { type FilterBank, kernels } from "../native/kernels.js";
import { FRAME_SYMBOLS, SYMBOL_RATE } from "./symbols.js";

/** A channel looks back by a burst and the lag of its search. */
const LOOK_BACK_SECONDS = 0.08;

/** All that a source hears, as a filter bank from which any number of channels draw. Time is in symbols. */
export class Band {
  readonly bank: FilterBank;
  reached = 0;
  private readonly results: Float64Array;

  /** A channel that is added later can start `replaySeconds` in the past. Channels may fall `lagSeconds` behind. */
  constructor(
    readonly rate: number,
    readonly iq: boolean,
    private readonly replaySeconds = 0,
    lagSeconds = 0,
  ) {
    this.bank = new kernels.FilterBank(rate, !iq, replaySeconds + lagSeconds + LOOK_BACK_SECONDS);
    this.results = this.bank.results;
  }

  /** The earliest time at which a channel can start. */
  get oldest(): number {
    return Math.max(0, Math.floor(this.reached - this.replaySeconds * SYMBOL_RATE));
  }

  /** Calls `onBlock` each time that the bank moves on. The channels must keep up, as its history is short. */
  write(samples: Parameters<FilterBank["write"]>[0], onBlock: (reached: number) => void): void {
    const count = this.iq ? samples.length >> 1 : samples.length;
    for (let from = 0; from < count; this.report(onBlock)) from += this.bank.write(samples, from);
  }

  /** Moves the clock on over samples that were lost. */
  skip(count: number, onBlock: (reached: number) => void): void {
    for (let left = count; left > 0; this.report(onBlock)) left -= this.bank.writeSilence(left);
  }

  /** Pushes the last burst through the filters. */
  flush(onBlock: (reached: number) => void): void {
    this.skip(Math.ceil((0.75 * FRAME_SYMBOLS * this.rate) / SYMBOL_RATE), onBlock);
  }

  private report(onBlock: (reached: number) => void): void {
    if (this.results[0] <= this.reached) return;
    this.reached = this.results[0];
    onBlock(this.reached);
  }
}
