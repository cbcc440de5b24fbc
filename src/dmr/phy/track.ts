import type { SyncMatch } from "../../native/kernels.js";
import { ScalarKalmanFilter, SymbolClock } from "./kalman.js";
import type { Transmitter } from "./soft-burst.js";
import {
  BURST_SYMBOLS,
  CACH_SYMBOLS,
  FRAME_SYMBOLS,
  REVERSE_CHANNEL_SYMBOLS,
  SLOT_SYMBOLS,
  SYMBOL_RATE,
  SYNC_SYMBOLS,
} from "./symbols.js";
import { BASE_SYNC, REVERSE_CHANNEL_SYNC, SYNC_PAIRS, type SyncPair } from "./sync-words.js";

/** How long slot timing is held through a fade. */
const HOLD_SYMBOLS = 1.5 * SYMBOL_RATE;

/** In nats per symbol. With this much evidence of echoes, a transmitter's next burst is equalised too. Noise gives up to 0.7. */
export const MIN_ECHO_EVIDENCE = 1;
const ECHO_EVIDENCE_GAIN = 0.25;
/** In symbols per burst. */
const ECHO_TIMING_JITTER = 0.06;

/** The timing, frequency and deviation measured on one burst. */
export interface Measurement {
  /** The time of the first symbol of the burst's sync or embedded signalling field. */
  time: number;
  frequency: number;
  deviation: number;
  /** Scales the expected measurement errors. About 1 for the weakest signal that decodes. */
  errorScale: number;
  /** The share of its symbols that are ±3. */
  outerShare: number;
}

/** The tracking state of one transmitter. Two radios on one channel differ in timing, frequency and deviation. */
export class Track implements Transmitter {
  readonly sync: SyncPair;
  /** How many symbols are detected before and after the sync or embedded signalling field. */
  readonly symbolsBefore: number;
  readonly symbolsAfter: number;
  readonly period: number;
  readonly clock: SymbolClock;
  readonly frequency: ScalarKalmanFilter;
  readonly deviation = new ScalarKalmanFilter(1, 0.07);
  readonly scale: number;
  /** Noise power, averaged over confirmed bursts; 0 before the first. */
  noise = 0;
  /** The share of outer symbols in the same bursts. */
  outerShare = 0;
  /** The carrier's power in the last confirmed burst. */
  power = 0;
  /** A running mean of the equaliser's evidence for echoes, in nats per symbol. */
  private echoEvidence = 0;
  /** The RMS step of the carrier's phase per symbol, in radians. It allows for fading and for imperfect transmitters. */
  phaseWander = 0.055;
  slotCount = 0;
  confirmations = 0;
  /** Bursts missed since the last confirmed one. */
  missedBursts = 0;

  constructor(
    match: SyncMatch,
    public masked: boolean,
  ) {
    this.sync = SYNC_PAIRS[match.pattern];
    this.symbolsAfter =
      ((this.sync === REVERSE_CHANNEL_SYNC ? REVERSE_CHANNEL_SYMBOLS : BURST_SYMBOLS) - SYNC_SYMBOLS) / 2;
    this.symbolsBefore = this.symbolsAfter + (this.sync === BASE_SYNC ? CACH_SYMBOLS : 0);
    this.period = this.sync === BASE_SYNC ? SLOT_SYMBOLS : FRAME_SYMBOLS;
    this.scale = match.scale;
    // The score is about signal / (signal + noise).
    const errorScale = match.echoes ? 1 : Math.sqrt(1 / Math.min(match.score, 0.95) - 1);
    this.clock = new SymbolClock(match.time, 0.2 * errorScale + 0.05);
    this.frequency = new ScalarKalmanFilter(match.frequency, 40 * errorScale + 20);
    // An echo can pass for an error of deviation.
    if (match.echoes) this.echoEvidence = 2 * MIN_ECHO_EVIDENCE;
    else this.deviation.update(match.deviation, 0.1 * errorScale);
  }

  /** The end time of the next expected burst, in symbols. */
  get end(): number {
    return this.clock.time + SYNC_SYMBOLS + this.symbolsAfter;
  }

  get confirmed(): boolean {
    return this.confirmations > 0;
  }

  get hasEchoes(): boolean {
    return this.echoEvidence > MIN_ECHO_EVIDENCE;
  }

  get lost(): boolean {
    return !this.confirmed || this.sync === REVERSE_CHANNEL_SYNC || this.missedBursts * this.period > HOLD_SYMBOLS;
  }

  /** How far `time` is from the nearest of this transmitter's bursts, in symbols. */
  distanceTo(time: number): number {
    const periods = (time - this.clock.time) / this.period;
    return Math.abs(periods - Math.round(periods)) * this.period;
  }

  update({ time, frequency, deviation, errorScale, outerShare }: Measurement, power: number, noise: number): void {
    this.clock.update(time, 0.08 * errorScale);
    // On a repeater's input, another radio may key up with the same slot timing but a different frequency error.
    const innovation = Math.abs(frequency - this.frequency.value);
    if (innovation > 60 + 100 * errorScale) this.frequency.addProcessNoise(innovation);
    this.frequency.update(frequency, 20 * errorScale);
    this.deviation.update(deviation, 0.025 * errorScale);
    this.power = power;
    const gain = 1 / Math.min(++this.confirmations, 8);
    this.noise += gain * (noise - this.noise);
    this.outerShare += gain * (outerShare - this.outerShare);
    this.missedBursts = -1;
  }

  /** Call before `update`, with the equaliser's evidence for echoes in the same burst, or 0. */
  updateEchoes(evidence: number): void {
    // Estimates that were made without a model of the echoes are biased.
    if (!this.hasEchoes && evidence > MIN_ECHO_EVIDENCE) this.deviation.addProcessNoise(0.05);
    this.echoEvidence += ECHO_EVIDENCE_GAIN * (evidence - this.echoEvidence);
    // The apparent timing moves with the phase between the paths.
    if (this.hasEchoes) this.clock.addProcessNoise(ECHO_TIMING_JITTER);
  }

  advance(): void {
    this.clock.advance(this.period);
    this.frequency.addProcessNoise(3);
    this.deviation.addProcessNoise(0.002);
    this.slotCount += this.period / SLOT_SYMBOLS;
    this.missedBursts++;
  }
}
