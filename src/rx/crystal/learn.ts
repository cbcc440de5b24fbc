/** Learns the crystal from the air: measures a few of the band's carriers at a time, in rounds. */
import type { OperatorFunction } from "rxjs";
import { type OperatorState, operator } from "../../common/operator.js";
import { SYMBOL_RATE } from "../../dmr/phy/symbols.js";
import type { SampleBlock } from "../../sdr/stream.js";
import { findCarriers } from "../discovery/carriers.js";
import type { PowerSpectrum, SpectrumStep } from "../spectrum.js";
import { CarrierMeter } from "./carrier-meter.js";
import { apparentFrequency, MIN_SEPARATION, near } from "./correction.js";
import { type CarrierMeasurement, type Crystal, stepCrystal, withSystemClock } from "./estimate.js";
import { couldBe } from "./posterior.js";

export interface Band {
  center: number;
  rate: number;
  /** Hz. The configured channels. */
  listed: readonly number[];
}

type LearnerInput = SpectrumStep & Pick<SampleBlock, "rateError">;

const MAX_METERS = 4;
/** ppm. A round ends early once every clock is known this well. */
const GOOD_SIGMA = 1.5;
/** ppm. A poorer measurement could not even tell one channel from the next. */
const MAX_SIGMA = 15;

// Seconds.
/** From a round's first burst. */
const ROUND = { min: 1.2, max: 3 };
/** Between rounds, once the crystal is known. */
const REST = 4;
/** A handheld sends a sync word every 360 ms. A carrier that takes longer than this is not DMR. */
const FIRST_BURST_TIMEOUT = 0.5;
/** Such a carrier is left alone for this long. */
const RETRY_INTERVAL = 2;
/** Carriers take turns: one that was tried within this time waits for those that were not. */
const TURN_MEMORY = 60;

class CrystalLearner implements OperatorState<LearnerInput> {
  private meters: CarrierMeter[] = [];
  private tried: { offset: number; time: number; failed: boolean }[] = [];
  private time = 0;
  private restUntil = 0;

  constructor(
    private crystal: Crystal,
    private readonly band: Band,
    private readonly emit: (crystal: Crystal) => void,
  ) {}

  next({ step, spectrum, rateError }: LearnerInput): void {
    this.time = step.reached / SYMBOL_RATE;
    if (rateError && rateError.ppm !== this.crystal.rateError?.ppm) {
      this.crystal = withSystemClock(this.crystal, rateError, this.time);
      this.emit(this.crystal);
    }
    for (const meter of this.meters) meter.next(step);
    if (!spectrum || spectrum.time < this.restUntil) return;
    const { time } = spectrum;
    this.retire((meter) => meter.firstBurstAt === null && time - meter.startedAt > FIRST_BURST_TIMEOUT, time);
    if (this.isRoundOver(time)) this.endRound(time);
    else if (this.meters.length < MAX_METERS) this.startMeters(spectrum);
  }

  complete(): void {
    this.endRound(this.time);
  }

  private startMeters({ time, cells }: PowerSpectrum): void {
    const { center, rate, listed } = this.band;
    this.tried = this.tried.filter((each) => time - each.time < TURN_MEMORY);
    const waiting = findCarriers(cells, rate).flatMap(({ offset }) => {
      const last = this.tried.findLast(near(offset));
      if (this.isOwnTransmitter(center + offset) || (last?.failed && time - last.time < RETRY_INTERVAL)) return [];
      const isListed = listed.some((channel) => couldBe(channel, center + offset));
      return { offset, isListed, triedAt: last?.time ?? -1 };
    });
    // The sort is stable, so among equals the strongest is first.
    waiting.sort((a, b) => a.triedAt - b.triedAt || Number(b.isListed) - Number(a.isListed));
    for (const { offset } of waiting) {
      if (this.meters.length < MAX_METERS && !this.meters.some(near(offset)))
        this.meters.push(new CarrierMeter(offset, time));
    }
  }

  /** The transmitter may be corrected by any earlier estimate, or by none. */
  private isOwnTransmitter(frequency: number): boolean {
    const { ownFrequency, ppm } = this.crystal;
    if (ownFrequency === null) return false;
    const ends = [ownFrequency, apparentFrequency(ownFrequency, ppm)];
    return frequency > Math.min(...ends) - MIN_SEPARATION && frequency < Math.max(...ends) + MIN_SEPARATION;
  }

  private isRoundOver(time: number): boolean {
    const elapsed = time - Math.min(...this.meters.map(({ firstBurstAt }) => firstBurstAt ?? Infinity));
    const isGood = ({ firstBurstAt, reading }: CarrierMeter): boolean =>
      firstBurstAt === null || (reading !== null && reading.clock.sigma <= GOOD_SIGMA);
    return elapsed >= ROUND.max || (elapsed >= ROUND.min && this.meters.every(isGood));
  }

  private endRound(time: number): void {
    const measurements = this.meters.flatMap((meter) => this.measurementOf(meter) ?? []);
    this.retire(() => true, time);
    if (measurements.length === 0) return;
    const before = this.crystal;
    this.crystal = stepCrystal(before, { time, measurements });
    const isSteady = this.crystal.status !== "unknown" && Math.abs(this.crystal.ppm - before.ppm) < 1;
    if (isSteady) this.restUntil = time + REST;
    this.emit(this.crystal);
  }

  private measurementOf({ reading }: CarrierMeter): CarrierMeasurement | null {
    if (!reading || reading.clock.sigma > MAX_SIGMA) return null;
    const { offset, clock, isBaseStation } = reading;
    const frequency = this.band.center + offset;
    const listed = this.band.listed.filter((channel) => couldBe(channel, frequency));
    return { frequency, clockPpm: clock.ppm, clockSigma: clock.sigma, isBaseStation, listed };
  }

  private retire(isDone: (meter: CarrierMeter) => boolean, time: number): void {
    for (const { offset, firstBurstAt } of this.meters.filter(isDone))
      this.tried.push({ offset, time, failed: firstBurstAt === null });
    this.meters = this.meters.filter((meter) => !isDone(meter));
  }
}

/** Emits what is known after each round, and after each reading of the system's clock. */
export function learnCrystal(initial: Crystal, band: Band): OperatorFunction<LearnerInput, Crystal> {
  return operator((emit) => new CrystalLearner(initial, band, emit));
}
