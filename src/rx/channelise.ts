/** Feeds a source's samples to the filter bank, from which any number of channels read. Time is in symbols. */
import type { OperatorFunction } from "rxjs";
import { type OperatorState, operator } from "../common/operator.js";
import { FRAME_SYMBOLS, SYMBOL_RATE } from "../dmr/phy/symbols.js";
import { type FilterBank, kernels } from "../native/kernels.js";
import type { SampleBlock } from "../sdr/stream.js";
import type { BankStep } from "./steps.js";

/** History that every channel needs: one burst plus the lag of the sync search. */
const LOOK_BACK_SECONDS = 0.08;
/** Enough silence to push the last burst through the filters. */
const FLUSH_SYMBOLS = 0.75 * FRAME_SYMBOLS;

export interface ChanneliserOptions {
  rate: number;
  /** False for discriminator audio. */
  iq: boolean;
  /** Extra history, so that a channel added later can start this far in the past. */
  replaySeconds?: number;
  /** The length of a step. By default there is one step for each FFT block. */
  stepSymbols?: number;
  /** Whether a step also ends with each block of samples. By default false. */
  stepsWithBlocks?: boolean;
  /** Where the sample clock starts, to within an FFT block. */
  startSeconds?: number;
  /** Whether to flush the filters when the input ends. By default true. */
  flush?: boolean;
  /** Whether to blank impulses. By default true. */
  blanking?: boolean;
}

class Channeliser implements OperatorState<SampleBlock> {
  private readonly bank: FilterBank;
  private readonly results: Float64Array;
  private reached: number;
  private lostSamples = 0;
  private busySeconds = 0;

  constructor(
    private readonly options: Required<ChanneliserOptions>,
    private readonly emit: (step: BankStep) => void,
  ) {
    const { rate, iq, replaySeconds, stepSymbols, startSeconds, blanking } = options;
    const historySeconds = replaySeconds + stepSymbols / SYMBOL_RATE + LOOK_BACK_SECONDS;
    this.bank = new kernels.FilterBank(rate, !iq, historySeconds, startSeconds, blanking);
    this.results = this.bank.results;
    this.reached = startSeconds * SYMBOL_RATE;
    this.emitStep(false);
  }

  next({ samples, lost }: SampleBlock): void {
    const began = performance.now();
    this.writeSilence(lost);
    const count = this.options.iq ? samples.length >> 1 : samples.length;
    for (let from = 0; from < count; this.advancePast(this.stepEnd(), false))
      from += this.bank.write(samples, from, this.stepEnd());
    if (this.options.stepsWithBlocks) this.advancePast(this.reached, false);
    this.lostSamples += lost;
    this.busySeconds += (performance.now() - began) / 1000;
  }

  complete(): void {
    if (!this.options.flush) return;
    this.writeSilence(Math.ceil((FLUSH_SYMBOLS * this.options.rate) / SYMBOL_RATE));
    this.advancePast(this.reached, true);
  }

  private writeSilence(count: number): void {
    for (let left = count; left > 0; this.advancePast(this.stepEnd(), true))
      left -= this.bank.writeSilence(left, this.stepEnd());
  }

  /** The next step is emitted once the bank has passed this time. */
  private stepEnd(): number {
    const { stepSymbols } = this.options;
    return stepSymbols ? stepSymbols * (Math.floor(this.reached / stepSymbols) + 1) : this.reached;
  }

  private advancePast(time: number, gap: boolean): void {
    if (this.results[0] <= time) return;
    this.reached = this.results[0];
    this.emitStep(gap);
  }

  private emitStep(gap: boolean): void {
    const { bank, options, reached, lostSamples, busySeconds } = this;
    const oldest = Math.max(0, Math.floor(reached - options.replaySeconds * SYMBOL_RATE));
    this.emit({ bank, iq: options.iq, reached, oldest, gap, lostSamples, busySeconds });
  }
}

/** The first step is emitted on subscription, before any samples, so that later stages can set themselves up. */
export function channelise(options: ChanneliserOptions): OperatorFunction<SampleBlock, BankStep> {
  const defaults = {
    replaySeconds: 0,
    stepSymbols: 0,
    stepsWithBlocks: false,
    startSeconds: 0,
    flush: true,
    blanking: true,
  };
  return operator((emit) => new Channeliser({ ...defaults, ...options }, emit));
}
