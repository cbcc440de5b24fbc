import type { SoftBits } from "../../common/bits.js";
import { clamp } from "../../common/numbers.js";
import type { Demodulator } from "../../native/kernels.js";
import { type DetectionBudget, FULL_BUDGET } from "./budget.js";
import { hasRipple, type Powers, type RippleCause, rippleCause, snrOf } from "./envelope.js";
import type { Echoes } from "./interference.js";
import { allows, CLEAN_RMS_ERROR, chooseMethods, SLICER_ONLY, USABLE_RMS_ERROR } from "./methods.js";
import type { SoftBurst } from "./soft-burst.js";
import { SLOT_SYMBOLS, SYMBOL_RATE, SYNC_SYMBOLS } from "./symbols.js";
import { type Measurement, MIN_ECHO_EVIDENCE, type Track } from "./track.js";

/** Per symbol, for the sequence detector's phase reference. */
const PHASE_FORGETTING_FACTOR = 0.65;
/** Floor on noise relative to carrier power. No transmitter matches the ideal waveform more closely. */
const MIN_NOISE_RATIO = 0.05;
/** Minimum ratio of burst power to noise power. Weaker bursts, such as one at -6 dB SNR, are skipped. */
const MIN_POWER_RISE = 1.4;
/** In nats. The coherent detector has a floor on probabilities. A prior beyond it would turn its extrinsic LLR round. */
const MAX_COHERENT_PRIOR = 6;
/** One clean burst in this many is examined for a second carrier. */
const CLEAN_EXAMINATION_PERIOD = 8;

const allPriors = new Float32Array(2 * SLOT_SYMBOLS);

/** Detects one transmitter's bursts. It starts with the cheapest method that is likely to succeed. */
export class Detector implements SoftBurst {
  readonly kind = "burst";
  readonly bits: SoftBits;
  readonly cach: SoftBits | null;
  /** Whether the slicer found the last burst free of noise and interference. */
  clean = false;
  /** What disturbed the last burst's envelope. */
  ripple: RippleCause = "noise";
  /** What the equaliser found in the last burst, if it ran. */
  echoes: Echoes | null = null;
  private readonly soft: SoftBits;
  private readonly results: Float64Array;
  private readonly measurement: Measurement = { time: 0, frequency: 0, deviation: 1, errorScale: 1, outerShare: 0 };
  private tunedTime = 0;
  private tunedFrequency = 0;
  private deviation = 1;
  private readonly powers: Powers = { carrier: 0, noise: 0, bandwidth: 0, weakerEnd: 0 };
  private budget = FULL_BUDGET;
  private methods = SLICER_ONLY;
  private tried = 0;
  private lastRipple = Infinity;

  constructor(
    readonly transmitter: Track,
    private readonly demodulator: Demodulator,
    private readonly iq: boolean,
  ) {
    const { symbolsBefore, symbolsAfter } = transmitter;
    this.soft = new Float32Array(2 * (symbolsBefore + SYNC_SYMBOLS + symbolsAfter));
    this.bits = this.soft.subarray(2 * (symbolsBefore - symbolsAfter));
    this.cach = symbolsBefore > symbolsAfter ? this.soft.subarray(0, 2 * (symbolsBefore - symbolsAfter)) : null;
    this.results = demodulator.results;
  }

  get slotCount(): number {
    return this.transmitter.slotCount;
  }

  get time(): number {
    return this.transmitter.end / SYMBOL_RATE;
  }

  get snr(): number | null {
    return this.iq ? snrOf(this.powers, this.transmitter, this.deviation) : null;
  }

  get frequencyError(): number | null {
    return this.iq ? this.transmitter.frequency.value : null;
  }

  /** Detects the next expected burst. Returns false if there is only noise. */
  detect(budget: DetectionBudget): boolean {
    const { transmitter, iq } = this;
    this.tune(transmitter.clock.time, transmitter.frequency.value, transmitter.deviation.value);
    this.budget = budget;
    this.clean = false;
    this.echoes = null;
    if (iq && this.isAbsent()) return false;
    const rmsError = this.slice();
    this.clean = rmsError < CLEAN_RMS_ERROR;
    this.ripple = iq && (budget.equalisation || budget.carrierCancellation) ? this.classifyRipple() : "noise";
    this.lastRipple = this.powers.noise;
    this.methods = iq ? chooseMethods(transmitter, this.powers, rmsError, this.ripple, budget) : SLICER_ONLY;
    this.tried = this.methods[0] === "slicer" ? 1 : 0;
    return this.tried === 1 || this.retry();
  }

  retry(): boolean {
    if (this.tried === this.methods.length) return false;
    const method = this.methods[this.tried++];
    if (!allows(this.budget, method)) return this.retry();
    switch (method) {
      case "slicer":
        return this.slice() < USABLE_RMS_ERROR;
      case "sequence":
        this.detectSequence(null);
        break;
      case "retuned":
        this.detectSequence(null);
        this.retune();
        this.detectSequence(null);
        break;
      case "coherent":
        this.detectCoherently(null);
        break;
      case "equaliser":
        this.equalise(null);
        break;
      case "retunedEqualiser":
        this.retune();
        this.equalise(null);
    }
    return true;
  }

  retryWith(findPriors: () => SoftBits | null): boolean {
    const priors = this.methods === SLICER_ONLY ? null : findPriors();
    if (!priors) return false;
    allPriors.fill(0).set(priors, this.cach?.length);
    if (this.echoes && this.echoes.evidence > MIN_ECHO_EVIDENCE) this.equalise(allPriors);
    else if (this.budget.coherentDetection) this.detectCoherently(allPriors);
    else this.detectSequence(allPriors);
    return true;
  }

  confirm(): void {
    const { transmitter, powers, echoes } = this;
    const noise = Math.min(powers.noise, echoes?.noise ?? Infinity);
    transmitter.updateEchoes(echoes?.evidence ?? 0);
    transmitter.update(this.measurement, powers.carrier, noise);
  }

  /** Takes the burst that has just been confirmed out of the channel's residue. */
  subtract(): void {
    const { clock, frequency, deviation, symbolsBefore } = this.transmitter;
    if (this.methods[this.tried - 1] === "slicer") this.detectSequence(null);
    this.demodulator.subtract(clock.time - symbolsBefore, frequency.value, deviation.value, this.cach === null);
  }

  private classifyRipple(): RippleCause {
    if (this.clean && this.transmitter.confirmations % CLEAN_EXAMINATION_PERIOD > 0) return "noise";
    if (!hasRipple(this.powers, this.deviation)) return "noise";
    this.demodulator.classifyRipple();
    const { results, powers, lastRipple } = this;
    return rippleCause(results[0], results[1], results[2], powers.noise / lastRipple);
  }

  /** True if neither the envelope nor the total power indicates a carrier. */
  private isAbsent(): boolean {
    const { carrier, noise } = this.powers;
    return noise === 0 || (carrier < noise && carrier + noise < MIN_POWER_RISE * this.transmitter.noise);
  }

  private tune(time: number, frequency: number, deviation: number): void {
    const { transmitter, results, powers } = this;
    const { symbolsBefore, scale, masked } = transmitter;
    this.demodulator.tune(time - symbolsBefore, this.soft.length / 2, frequency, scale, masked);
    this.tunedTime = time;
    this.tunedFrequency = frequency;
    this.deviation = deviation;
    if (!this.iq) return;
    powers.carrier = results[0];
    powers.noise = results[1];
    powers.bandwidth = results[2];
    powers.weakerEnd = results[3];
  }

  private retune(): void {
    this.tune(this.measurement.time, this.measurement.frequency, this.measurement.deviation);
  }

  private slice(): number {
    this.demodulator.slice(this.deviation, this.soft);
    const rmsError = this.results[3];
    this.measurement.outerShare = this.results[4];
    this.updateMeasurement(2 * rmsError + 0.1);
    return rmsError;
  }

  private detectSequence(priors: SoftBits | null): void {
    const noise = this.expectedNoise();
    this.demodulator.detectSequence(this.deviation, noise, PHASE_FORGETTING_FACTOR, priors, this.soft);
    this.updateMeasurement(this.errorScaleIn(noise));
  }

  private detectCoherently(priors: SoftBits | null): void {
    const noise = this.expectedNoise();
    if (priors)
      for (let n = 0; n < priors.length; n++) priors[n] = clamp(priors[n], -MAX_COHERENT_PRIOR, MAX_COHERENT_PRIOR);
    this.demodulator.detectCoherently(this.deviation, noise, this.transmitter.phaseWander, priors, this.soft);
    this.updateMeasurement(this.errorScaleIn(noise));
  }

  /** For the detectors that have no model of echoes, and so take them for noise. */
  private expectedNoise(): number {
    const { carrier, noise: ripple } = this.powers;
    return Math.max(this.echoes ? ripple : this.transmitter.noise || ripple, MIN_NOISE_RATIO * carrier);
  }

  private errorScaleIn(noise: number): number {
    return Math.sqrt((2 * noise) / Math.max(this.powers.carrier, 0.5 * noise));
  }

  private equalise(priors: SoftBits | null): void {
    this.demodulator.equalise(this.deviation, priors, this.soft);
    const [, , , noise, evidence, power, delay, squaredDelay] = this.results;
    this.echoes = { noise, evidence, power, delay, squaredDelay };
    this.updateMeasurement(1);
  }

  /** Each correction is clamped to its estimator's linear range. */
  private updateMeasurement(errorScale: number): void {
    const { measurement, results } = this;
    measurement.time = this.tunedTime + clamp(results[0], -0.3, 0.3);
    measurement.frequency = this.tunedFrequency + clamp(results[1], -300, 300);
    measurement.deviation = clamp(this.deviation + results[2], 0.5, 1.6);
    measurement.errorScale = errorScale;
  }
}
