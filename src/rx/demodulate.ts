/** Demodulates one channel: searches for a sync word, then tracks its transmitter and detects each burst when due. */
import type { OperatorFunction } from "rxjs";
import { concat } from "../common/bits.js";
import { type OperatorState, operator } from "../common/operator.js";
import { type DetectionBudget, FULL_BUDGET } from "../dmr/phy/budget.js";
import { Detector } from "../dmr/phy/detector.js";
import { InterferenceMeter } from "../dmr/phy/interference-meter.js";
import { isSecondCarrier, resolveOverlap } from "../dmr/phy/overlaps.js";
import type { SoftBurst, Tick } from "../dmr/phy/soft-burst.js";
import { Squelch } from "../dmr/phy/squelch.js";
import { BURST_SYMBOLS, FRAME_SYMBOLS, levelsOf, SLOT_SYMBOLS, SYMBOL_RATE, SYNC_SYMBOLS } from "../dmr/phy/symbols.js";
import { REVERSE_CHANNEL_SYNC, SYNC_BITS, SYNC_PAIRS } from "../dmr/phy/sync-words.js";
import { Track } from "../dmr/phy/track.js";
import { type Demodulator, kernels, type SyncMatch } from "../native/kernels.js";
import type { DemodulatorStep } from "./steps.js";

const SYNC_PATTERNS = levelsOf(concat(...SYNC_PAIRS.map((pair) => SYNC_BITS[pair.data])));

// Times are in symbols.
const SEARCH_STEP = 72;
/** The filters need this many symbols after the end of a burst. */
const FILTER_MARGIN = 5;
/** The search lags by the second half of a burst, so that it can skip bursts that a track has confirmed. */
const SEARCH_LAG = (BURST_SYMBOLS + SYNC_SYMBOLS) / 2;
const TICK_STEP = 2 * FRAME_SYMBOLS;
/** A channel is examined for a spur this often, unless its bursts are clean. */
const SPUR_SEARCH_PERIOD = 4 * FRAME_SYMBOLS;
/** The residue is read this much later, when every burst that overlaps has been subtracted. */
const RESIDUE_LAG = SLOT_SYMBOLS + 16;
/** Bursts are subtracted for this long after the last sign of a second carrier. */
const CANCELLATION_HOLD = 4 * FRAME_SYMBOLS;

/** The squared normalised correlation with a sync word that starts a track. */
const MIN_SCORE = { iq: 0.45, audio: 0.6 };

const dueOf = ({ transmitter }: Detector): number => transmitter.end + (transmitter.masked ? RESIDUE_LAG : 0);

/** `offset` is in Hz from the centre, and `from` is the start time in symbols. */
export class ChannelDemodulator implements OperatorState<DemodulatorStep> {
  private readonly demodulator: Demodulator;
  private readonly squelch = new Squelch();
  private readonly iq: boolean;
  private readonly meter: InterferenceMeter;
  private budget: DetectionBudget = FULL_BUDGET;
  private reached: number;
  private detectors: Detector[] = [];
  private searchedUntil: number;
  private residueSearchedUntil = 0;
  private cancelUntil = 0;
  private nextTick: number;
  private nextSpurSearch = -Infinity;

  constructor(
    { bank, iq, reached }: DemodulatorStep,
    offset: number,
    from: number,
    private readonly emit: (output: SoftBurst | Tick) => void,
  ) {
    this.demodulator = new kernels.Demodulator(bank, offset, SYNC_PATTERNS);
    this.meter = new InterferenceMeter(this.demodulator);
    this.iq = iq;
    this.reached = reached;
    this.searchedUntil = from;
    this.nextTick = from + TICK_STEP;
  }

  /** Does all work that is due, in sample-clock order, so that the result does not depend on the step size. */
  next({ reached, budget }: DemodulatorStep): void {
    this.reached = reached;
    this.budget = budget;
    for (;;) {
      let next: Detector | undefined;
      for (const each of this.detectors) if (!next || dueOf(each) < dueOf(next)) next = each;
      const burstDue = next ? dueOf(next) : Infinity;
      const searchDue = this.searchedUntil + SEARCH_STEP + SEARCH_LAG;
      const cancelling = this.residueSearchedUntil < this.cancelUntil;
      const residueDue = cancelling ? this.residueSearchedUntil + SEARCH_STEP + SEARCH_LAG + RESIDUE_LAG : Infinity;
      // Ticks are delayed, so that a newly found or masked burst never follows a later tick.
      const tickDue = this.nextTick + SEARCH_STEP + (cancelling ? RESIDUE_LAG : 0);
      const due = Math.min(burstDue, searchDue, residueDue, tickDue);
      if (due + FILTER_MARGIN > reached) return;
      if (next && due === burstDue) this.detect(next);
      else if (due === searchDue) this.search();
      else if (due === residueDue) this.searchResidue();
      else this.tick();
    }
  }

  complete(): void {
    this.emit({ kind: "tick", time: this.reached / SYMBOL_RATE, last: true });
  }

  private tick(): void {
    const interference = this.meter.report(this.nextTick);
    this.emit({ kind: "tick", time: this.nextTick / SYMBOL_RATE, last: false, interference });
    this.nextTick += TICK_STEP;
  }

  private search(): void {
    if (this.isSquelchOpen()) {
      this.searchForSpur(this.searchedUntil, this.detectors[0]?.transmitter.frequency.value ?? 0);
      this.startTracks(this.searchedUntil, false);
    }
    this.searchedUntil += SEARCH_STEP;
  }

  private searchResidue(): void {
    this.startTracks(this.residueSearchedUntil, true);
    this.residueSearchedUntil += SEARCH_STEP;
  }

  private startTracks(time: number, masked: boolean): void {
    const { demodulator, iq } = this;
    for (const match of demodulator.search(time, SEARCH_STEP, masked)) {
      if (match.score < (iq ? MIN_SCORE.iq : MIN_SCORE.audio) || this.isTracked(match)) continue;
      this.detectors.push(new Detector(new Track(match, masked), demodulator, iq));
    }
  }

  private searchForSpur(time: number, frequency: number): void {
    if (!this.iq || !this.budget.spurCancellation || time < this.nextSpurSearch) return;
    this.demodulator.cancelSpur(time, frequency);
    this.nextSpurSearch = time + SPUR_SEARCH_PERIOD;
  }

  private isSquelchOpen(): boolean {
    if (!this.iq || this.detectors.length > 0) return true;
    // The span covers every sync word that can start in this search step, with 12 symbols on either side.
    this.demodulator.measurePower(this.searchedUntil - 12, SEARCH_STEP + SYNC_SYMBOLS + 24);
    return this.squelch.shouldSearch(this.demodulator.results[0]);
  }

  /** A track that keeps missing bursts may have lost lock, so it does not stop a match from starting a new track. */
  private isTracked({ pattern, time, frequency }: SyncMatch): boolean {
    return this.detectors.some(
      ({ transmitter: track }) =>
        track.sync === SYNC_PAIRS[pattern] &&
        track.missedBursts < 4 &&
        track.distanceTo(time) < 0.6 &&
        Math.abs(track.frequency.value - frequency) < 120,
    );
  }

  private detect(detector: Detector): void {
    const track = detector.transmitter;
    const { confirmations } = track;
    const hasPower = detector.detect(this.budget);
    if (hasPower) this.emit(detector);
    // A stronger transmitter may have buried the burst, with its sync word in the span that the search has skipped.
    if (hasPower && track.confirmed && track.missedBursts === 0 && !track.masked)
      this.searchedUntil = Math.min(this.searchedUntil, Math.floor(track.clock.time) - SEARCH_STEP);
    if (track.confirmations > confirmations && track.sync !== REVERSE_CHANNEL_SYNC) this.onConfirmed(detector);
    if (!detector.clean && !track.masked) this.searchForSpur(track.end - BURST_SYMBOLS, track.frequency.value);
    track.advance();
    if (track.lost) this.detectors = this.detectors.filter((each) => each !== detector);
  }

  /** Skips the search past the burst, drops or masks the tracks that collide with it, and subtracts it if need be. */
  private onConfirmed(detector: Detector): void {
    const track = detector.transmitter;
    const { masked, end } = track;
    const time = Math.floor(track.clock.time);
    // A stronger burst that overlaps only the end of this one has its sync word in the second half of the span.
    const skipTo = time + (detector.ripple === "carrier" && !masked ? BURST_SYMBOLS / 2 : BURST_SYMBOLS);
    if (masked) this.residueSearchedUntil = Math.max(this.residueSearchedUntil, skipTo);
    else this.searchedUntil = Math.max(this.searchedUntil, skipTo);
    const suspected =
      masked ||
      (detector.ripple === "carrier" && !track.hasEchoes) ||
      (this.detectors.length > 1 && this.detectors.some(({ transmitter }) => isSecondCarrier(track, transmitter)));
    if (this.budget.carrierCancellation && suspected) this.keepCancelling(end);
    this.meter.add(track, detector.echoes);

    const cancelling = end < this.cancelUntil;
    if (cancelling && !masked) detector.subtract();
    track.masked = false;
    if (this.detectors.length > 1)
      this.detectors = this.detectors.filter(({ transmitter }) =>
        resolveOverlap(track, masked, transmitter, cancelling),
      );
  }

  private keepCancelling(burstEnd: number): void {
    if (this.residueSearchedUntil >= this.cancelUntil)
      this.residueSearchedUntil = Math.max(this.residueSearchedUntil, Math.floor(burstEnd) - BURST_SYMBOLS);
    this.cancelUntil = Math.max(this.cancelUntil, burstEnd + CANCELLATION_HOLD);
  }
}

/** By default it starts at the first step's `oldest`. */
export function demodulate(offset: number, from?: number): OperatorFunction<DemodulatorStep, SoftBurst | Tick> {
  return operator((emit) => {
    let channel: ChannelDemodulator | undefined;
    return {
      next(step) {
        channel ??= new ChannelDemodulator(step, offset, from ?? step.oldest, emit);
        channel.next(step);
      },
      complete: () => channel?.complete(),
    };
  });
}
