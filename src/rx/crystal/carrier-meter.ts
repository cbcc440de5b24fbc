/** Measures one carrier's symbol clock and frequency, with a demodulator of its own. */
import { Subject } from "rxjs";
import { median } from "../../common/numbers.js";
import { decodeBursts } from "../../dmr/burst/decode.js";
import { FULL_BUDGET } from "../../dmr/phy/budget.js";
import type { LinkSignal } from "../../dmr/signals.js";
import type { ClockError } from "../../sdr/stream.js";
import { demodulate } from "../demodulate.js";
import { type BankPosition, type DemodulatorStep, withBudget } from "../steps.js";
import { clockErrorOf, timing } from "./timing.js";

export interface CarrierReading {
  /** Hz from the centre. */
  offset: number;
  clock: ClockError;
  isBaseStation: boolean;
}

/** It ignores the load, so that all threads of a source measure the same. Of two carriers it takes the stronger. */
const BUDGET = { ...FULL_BUDGET, carrierCancellation: false };

export class CarrierMeter {
  /** Seconds on the sample clock. */
  firstBurstAt: number | null = null;
  private readonly steps = new Subject<DemodulatorStep>();
  private readonly frequencyErrors: number[] = [];
  private timing = timing.initial;
  private isBaseStation = false;

  /** The carrier lies within about 4 kHz of `offset`. */
  constructor(
    readonly offset: number,
    readonly startedAt: number,
  ) {
    this.steps.pipe(demodulate(offset), decodeBursts()).subscribe((signal) => this.add(signal));
  }

  next(step: BankPosition): void {
    this.steps.next(withBudget(step, BUDGET));
  }

  /** Null while there are too few bursts. */
  get reading(): CarrierReading | null {
    const clock = clockErrorOf(this.timing);
    if (!clock) return null;
    return { offset: this.offset + median(this.frequencyErrors), clock, isBaseStation: this.isBaseStation };
  }

  private add(signal: LinkSignal): void {
    // An inverted carrier is an IQ image, whose frequency is mirrored.
    if ((signal.kind !== "data" && signal.kind !== "voice") || signal.quality.inverted) return;
    this.firstBurstAt ??= signal.time;
    this.isBaseStation = signal.origin === "base";
    this.frequencyErrors.push(signal.quality.frequencyError ?? 0);
    this.timing = timing.step(this.timing, signal).state;
  }
}
