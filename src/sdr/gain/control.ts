/** `gain: auto`. Watches a tuner's samples and sets its gain, separately for each band that it is tuned to. */
import { decibels } from "../../common/numbers.js";
import { middleGain, type TunerControl } from "../control.js";
import type { SampleBlock } from "../stream.js";
import { LevelMeter, type Levels } from "./levels.js";
import { type GainState, initialGainState, stepGain } from "./reducer.js";

/** One TDMA frame, so that each measurement includes a handheld's burst. */
const PERIOD_SECONDS = 0.06;
const MAX_BANDS = 1024;

export class GainControl {
  private readonly meter: LevelMeter;
  private readonly bands = new Map<number, GainState>();
  private band: number;
  /** Samples since the stream began. */
  private position = 0;
  /** Where the present measurement starts. It lies ahead while a command takes effect. */
  private periodStart: number;

  constructor(
    private readonly tuner: TunerControl,
    private readonly rate: number,
    center: number,
  ) {
    this.meter = new LevelMeter(PERIOD_SECONDS * rate);
    this.band = this.bandOf(center);
    this.periodStart = this.settledPosition();
  }

  get gain(): number {
    return this.tuner.gain ?? middleGain(this.tuner.gains);
  }

  get isLowest(): boolean {
    return this.gain <= this.tuner.gains[0];
  }

  /** Seconds on the sample clock. */
  get time(): number {
    return this.position / this.rate;
  }

  /** Retunes, and returns to the gain that this band had. Both commands settle together. */
  setCenter(hz: number): void {
    this.tuner.setCenter(hz);
    this.band = this.bandOf(hz);
    this.setGain(this.bands.get(this.band)?.gain ?? this.gain);
    this.restartMeasurement();
  }

  next({ samples, lost }: SampleBlock, duringCall: boolean): void {
    const first = this.position + lost;
    this.position = first + samples.length / 2;
    if (this.position <= this.periodStart) return;
    this.meter.add(samples.subarray(2 * Math.max(0, this.periodStart - first)));
    const seconds = (this.position - this.periodStart) / this.rate;
    if (seconds < PERIOD_SECONDS) return;
    this.periodStart = this.position;
    const levels = this.meter.take();
    if (!levels) return;
    const input = { ...this.atConverter(levels), time: this.time, seconds, duringCall };
    const state = stepGain(this.tuner.gains, this.bands.get(this.band) ?? initialGainState(this.gain), input);
    if (this.bands.size >= MAX_BANDS && !this.bands.has(this.band)) this.bands.clear();
    this.bands.set(this.band, state);
    this.setGain(state.gain);
  }

  /** The targets for the noise hold in the converter's whole band. */
  private atConverter(levels: Levels): Levels {
    const { converter } = this.tuner;
    if (!converter) return levels;
    return { ...levels, noise: levels.noise + decibels(converter.decimation), eightBit: converter.bits <= 8 };
  }

  /** Centres this close together have nearly the same signals in their band. */
  private bandOf(center: number): number {
    return Math.round(center / (this.rate / 8));
  }

  private setGain(gain: number): void {
    if (gain === this.gain) return;
    this.tuner.setGain(gain);
    this.restartMeasurement();
  }

  private restartMeasurement(): void {
    this.meter.take();
    this.periodStart = this.settledPosition();
  }

  private settledPosition(): number {
    return this.position + Math.ceil(this.tuner.settleSeconds * this.rate);
  }
}
