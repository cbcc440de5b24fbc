/** A simulated 8-bit tuner like an RTL-SDR: one inexact crystal, gain in steps, clipping, and commands that act late. */
import { setTimeout as sleep } from "node:timers/promises";
import { CHANNEL_WIDTH } from "../common/hertz.js";
import { modulate } from "../dmr/phy/modulate.js";
import { SYMBOL_RATE } from "../dmr/phy/symbols.js";
import { middleGain, nearestGain, type TunerControl } from "../sdr/control.js";
import type { SampleBlock, SampleStream } from "../sdr/stream.js";
import type { SimulatedSignal } from "./air.js";
import { Fading } from "./fading.js";
import { type Interferer, type Sparks, sparks } from "./interference.js";
import { Random } from "./random.js";

/** An R820T's steps, in dB. */
export const GAINS = [
  0, 0.9, 1.4, 2.7, 3.7, 7.7, 8.7, 12.5, 14.4, 15.7, 16.6, 19.7, 20.7, 22.9, 25.4, 28, 29.7, 32.8, 33.8, 36.4, 37.2,
  38.6, 40.2, 42.1, 43.4, 43.9, 44.5, 48, 49.6,
];
const MAX_GAIN = Math.max(...GAINS);

export const BLOCK_SECONDS = 0.02;
/** Rms, in steps of the converter: the antenna's noise in 12.5 kHz at full gain, and the converter's own in the band. */
const ANTENNA_NOISE = 1.3;
const CONVERTER_NOISE = 0.6;
/** Each block's noise is a random excerpt of a table this long, which is far cheaper than drawing it. */
const NOISE_VALUES = 1 << 21;
/** A signal further from the centre than this fraction of the rate is filtered out. */
const PASSBAND = 0.48;

export interface TunerSettings {
  rate: number;
  center: number;
  /** dB. */
  gain: number;
  /** The correction that the tuner has been told to make, in ppm. */
  correction: number;
}

export interface SimulatedTunerOptions extends Pick<TunerSettings, "rate" | "center"> {
  /** How fast the crystal runs. A function of the time in seconds makes it drift. */
  ppm?: number | ((seconds: number) => number);
  gain?: number;
  /** How long a command takes to act. */
  settleSeconds?: number;
  seed?: number;
  id?: string | null;
}

export interface Transmission
  extends Pick<SimulatedSignal, "runs" | "snr" | "start" | "deviation" | "clockError" | "doppler"> {
  /** The true frequency in Hz. */
  frequency: number;
  /** Repeats with this period, in seconds. */
  every?: number;
}

export interface AnalogueTransmission extends Pick<Transmission, "frequency" | "snr" | "start" | "every"> {
  /** By default it never ends. */
  seconds?: number;
}

interface Emitter extends Pick<Transmission, "frequency" | "snr" | "every"> {
  start: number;
  seconds: number;
  /** Of the carrier against the tuner's oscillator, in radians. */
  phase: number;
  /** Writes the baseband to the zeroed `iq`, from `elapsed` seconds after its start. */
  render(iq: Float32Array, elapsed: number, rate: number): void;
}

/** Two tones with a varying level, as a stand-in for speech on FM. Radians. */
const speechPhase = (time: number): number => 3 * Math.sin(2500 * time) * Math.sin(9 * time) + Math.sin(7100 * time);

export class SimulatedTuner {
  /** True time at the end of the last block. */
  seconds = 0;
  readonly control: TunerControl;
  private readonly settings: TunerSettings;
  private readonly ppmAt: (seconds: number) => number;
  private readonly settleSeconds: number;
  private readonly random: Random;
  private readonly noise = new Float32Array(NOISE_VALUES);
  private baseband = new Float32Array(0);
  private emitters: Emitter[] = [];
  private sparks?: { add: Interferer; level: number; rendered: number };
  private commands: { due: number; change: Partial<TunerSettings> }[] = [];

  constructor(options: SimulatedTunerOptions) {
    const { rate, center, ppm = 0, gain = middleGain(GAINS), settleSeconds = 0.06, seed = 1, id = null } = options;
    this.settings = { rate, center, gain: nearestGain(GAINS, gain), correction: 0 };
    this.ppmAt = typeof ppm === "number" ? () => ppm : ppm;
    this.settleSeconds = settleSeconds;
    this.random = new Random(seed);
    this.random.fillWithNoise(this.noise, Math.SQRT1_2);
    const control = {
      id,
      gains: GAINS,
      gain: this.settings.gain,
      settleSeconds: settleSeconds + BLOCK_SECONDS,
      setGain: (db: number): void => {
        control.gain = nearestGain(GAINS, db);
        this.command({ gain: control.gain });
      },
      setCenter: (center: number): void => this.command({ center }),
    };
    this.control = control;
  }

  /** As it is now, whatever has been commanded since. */
  get center(): number {
    return this.settings.center;
  }

  get gain(): number {
    return this.settings.gain;
  }

  command(change: Partial<TunerSettings>): void {
    this.commands.push({ due: this.seconds + this.settleSeconds, change });
  }

  add({ runs, start = 0, deviation, clockError = 0, doppler, ...carrier }: Transmission): this {
    const { modulator, lead, length } = modulate(runs, deviation);
    const symbolRate = SYMBOL_RATE * (1 + clockError * 1e-6);
    const fading = doppler ? new Fading(doppler, this.random) : null;
    const render: Emitter["render"] = (iq, elapsed, rate) => {
      modulator.addTo(iq, elapsed * symbolRate, symbolRate / rate, 0);
      fading?.apply(iq, Math.round(this.seconds * rate), rate);
    };
    this.emitters.push({
      ...carrier,
      start: start - lead / symbolRate,
      seconds: length / symbolRate,
      phase: 0,
      render,
    });
    return this;
  }

  addAnalogue({ start = 0, seconds = Infinity, ...carrier }: AnalogueTransmission): this {
    const render: Emitter["render"] = (iq, elapsed, rate) => {
      for (let n = 0; n < iq.length / 2; n++) {
        const phase = speechPhase(elapsed + n / rate);
        iq[2 * n] = Math.cos(phase);
        iq[2 * n + 1] = Math.sin(phase);
      }
    };
    this.emitters.push({ ...carrier, start, seconds, phase: 0, render });
    return this;
  }

  /** An unmodulated carrier that never ends. */
  addSpur(carrier: Pick<Transmission, "frequency" | "snr">): this {
    const render: Emitter["render"] = (iq) => iq.fill(Math.SQRT1_2);
    this.emitters.push({ ...carrier, start: 0, seconds: Infinity, phase: 0, render });
    return this;
  }

  addSparks(settings: Sparks): this {
    const add = sparks(settings, 1, this.settings.rate, this.random);
    this.sparks = { add, level: 10 ** (settings.peak / 20), rendered: 0 };
    return this;
  }

  /**
   * Goes to another time, as if the tuner had always had these settings, so that pieces rendered in any order join up.
   * The crystal must be steady, and a transmission that has ended is heard again only if it has `every`.
   */
  seek(seconds: number, settings: Partial<TunerSettings>): void {
    Object.assign(this.settings, settings);
    this.seconds = seconds;
    const center = this.settings.center * this.speed;
    for (const emitter of this.emitters) emitter.phase = 2 * Math.PI * (((emitter.frequency - center) * seconds) % 1);
  }

  nextBlock(): SampleBlock {
    const { settings } = this;
    for (const { change } of this.commands.filter(({ due }) => due <= this.seconds)) Object.assign(settings, change);
    this.commands = this.commands.filter(({ due }) => due > this.seconds);

    const [rate, center] = [settings.rate * this.speed, settings.center * this.speed];
    const count = Math.round(BLOCK_SECONDS * settings.rate);
    const antenna = ANTENNA_NOISE * 10 ** ((settings.gain - MAX_GAIN) / 20);
    const iq = new Float32Array(2 * count);
    for (const emitter of this.emitters) this.receive(emitter, iq, rate, center, antenna);
    const bandNoise = antenna * Math.sqrt(rate / CHANNEL_WIDTH);
    this.receiveSparks(iq, bandNoise);
    this.seconds += count / rate;
    this.emitters = this.emitters.filter(({ start, seconds, every }) => every || start + seconds > this.seconds);
    return { samples: this.convert(iq, Math.hypot(bandNoise, CONVERTER_NOISE)), lost: 0 };
  }

  /** Runs for `seconds` or until closed; as fast as it is read, unless `realTime`. */
  stream({ seconds = Infinity, realTime = false } = {}): SampleStream {
    let closed = false;
    const tuner = this;
    async function* blocks(): AsyncGenerator<SampleBlock> {
      const startedAt = performance.now() - 1000 * tuner.seconds;
      while (!closed && tuner.seconds < seconds) {
        const block = tuner.nextBlock();
        const aheadMs = startedAt + 1000 * tuner.seconds - performance.now();
        if (realTime && aheadMs > 0) await sleep(aheadMs);
        yield block;
      }
    }
    const close = async (): Promise<void> => {
      closed = true;
    };
    const { rate, center } = this.settings;
    const { control } = this;
    return {
      signal: "iq",
      rate,
      center,
      startTime: null,
      live: realTime,
      length: null,
      blocks: blocks(),
      close,
      control,
    };
  }

  /** How fast the oscillator and the sample clock run, where 1 is right. */
  private get speed(): number {
    return 1 + (this.ppmAt(this.seconds) - this.settings.correction) * 1e-6;
  }

  private zeroedBaseband(length: number): Float32Array {
    if (this.baseband.length !== length) this.baseband = new Float32Array(length);
    return this.baseband.fill(0);
  }

  private receiveSparks(iq: Float32Array, bandNoise: number): void {
    const { sparks } = this;
    if (!sparks) return;
    const baseband = this.zeroedBaseband(iq.length);
    sparks.add(baseband, sparks.rendered);
    sparks.rendered += iq.length / 2;
    addMixed(iq, baseband, bandNoise * sparks.level, 0, 0);
  }

  private receive(emitter: Emitter, iq: Float32Array, rate: number, center: number, noise: number): void {
    const { start, seconds, every, frequency, snr } = emitter;
    const cyclesPerSample = (frequency - center) / rate;
    if (Math.abs(cyclesPerSample) > PASSBAND) return;
    const turn = 2 * Math.PI * cyclesPerSample;
    const count = iq.length / 2;
    const first = every ? Math.max(0, Math.ceil((this.seconds - start - seconds) / every)) : 0;
    for (let from = start + first * (every ?? 0); from < this.seconds + count / rate; from += every ?? Infinity) {
      const baseband = this.zeroedBaseband(iq.length);
      emitter.render(baseband, this.seconds - from, rate);
      addMixed(iq, baseband, noise * 10 ** (snr / 20), emitter.phase, turn);
    }
    emitter.phase = (emitter.phase + turn * count) % (2 * Math.PI);
  }

  private convert(iq: Float32Array, noiseRms: number): Uint8Array {
    const { noise } = this;
    const from = Math.floor(this.random.uniform(0, NOISE_VALUES));
    const values = new Uint8ClampedArray(iq.length);
    for (let n = 0; n < iq.length; n++) values[n] = 127.5 + iq[n] + noiseRms * noise[(from + n) & (NOISE_VALUES - 1)];
    return new Uint8Array(values.buffer);
  }
}

/** Adds `baseband` to `iq` on a carrier that starts at `phase` and advances by `turn` radians a sample. */
function addMixed(iq: Float32Array, baseband: Float32Array, amplitude: number, phase: number, turn: number): void {
  const [turnRe, turnIm] = [Math.cos(turn), Math.sin(turn)];
  let re = amplitude * Math.cos(phase);
  let im = amplitude * Math.sin(phase);
  for (let n = 0; n < iq.length; n += 2) {
    iq[n] += baseband[n] * re - baseband[n + 1] * im;
    iq[n + 1] += baseband[n] * im + baseband[n + 1] * re;
    const nextRe = re * turnRe - im * turnIm;
    im = re * turnIm + im * turnRe;
    re = nextRe;
  }
}
