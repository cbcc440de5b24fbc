/**
 * Counts a live tuner's samples against the system's clock. Delivery only ever adds delay, so the earliest block of each
 * period is taken. A Theil-Sen line through those ignores the periods in which every block was late.
 */
import { median } from "../common/numbers.js";
import type { ClockError, SampleBlock, SampleStream } from "./stream.js";

// Seconds.
const PERIOD = 1;
/** The least scatter that is believed: USB delivers in microframes of 125 µs. */
const MIN_SCATTER = 60e-6;

/** ppm. A poorer measurement comes from a busy machine or link, whose delays are far from independent. */
const MAX_SIGMA = 8;
const PERIODS = { min: 10, max: 120 };
/** A normal distribution's standard deviation, over its median absolute deviation. */
const SIGMA_PER_MAD = 1.48;

/** Seconds on the system's clock, and how far the sample clock is ahead of it. */
interface Arrival {
  time: number;
  lead: number;
}

function errorOf(arrivals: readonly Arrival[]): ClockError {
  const slope = median(
    arrivals.flatMap((a, n) => arrivals.slice(n + 1).map((b) => (b.lead - a.lead) / (b.time - a.time))),
  );
  const residuals = arrivals.map(({ time, lead }) => lead - slope * time);
  const middle = median(residuals);
  const scatter = Math.max(MIN_SCATTER, SIGMA_PER_MAD * median(residuals.map((each) => Math.abs(each - middle))));
  const span = arrivals[arrivals.length - 1].time - arrivals[0].time;
  return { ppm: 1e6 * slope, sigma: (1e6 * scatter * Math.sqrt(12 / arrivals.length)) / span };
}

export class RateMeter {
  /** Undefined while there are too few periods, or they scatter too much. */
  error: ClockError | undefined;
  private arrivals: Arrival[] = [];
  private earliest: Arrival | null = null;
  private periodEnd = -Infinity;
  private samples = 0;

  constructor(private readonly rate: number) {}

  /** `time` is when the block of IQ arrived, in seconds. */
  add({ samples, lost }: SampleBlock, time: number): void {
    if (time >= this.periodEnd) this.endPeriod(time);
    this.samples += lost + samples.length / 2;
    const lead = this.samples / this.rate - time;
    if (!this.earliest || lead > this.earliest.lead) this.earliest = { time, lead };
  }

  private endPeriod(time: number): void {
    if (this.earliest) this.arrivals = [...this.arrivals.slice(1 - PERIODS.max), this.earliest];
    const error = this.arrivals.length >= PERIODS.min ? errorOf(this.arrivals) : undefined;
    this.error = error && error.sigma <= MAX_SIGMA ? error : undefined;
    this.earliest = null;
    this.periodEnd = time + PERIOD;
  }
}

/** Adds `rateError` to the blocks. */
export async function* withRateError({ blocks, rate }: SampleStream): AsyncGenerator<SampleBlock> {
  const meter = new RateMeter(rate);
  for await (const block of blocks) {
    meter.add(block, performance.now() / 1000);
    yield { ...block, rateError: meter.error };
  }
}
