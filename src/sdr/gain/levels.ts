/** Measures how well a tuner's samples fill its converter's range. It reads only an excerpt of each block. */
import { decibels } from "../../common/numbers.js";
import { kernels } from "../../native/kernels.js";
import type { Samples } from "../stream.js";

export interface Levels {
  /** dBFS. The magnitude that I or Q exceeds only rarely. Sparks are too short to count. */
  peak: number;
  /** The fraction of values at full scale. */
  clipped: number;
  /** dBFS over the whole band, without the carriers. */
  noise: number;
  /** Whether the values are those of an 8-bit converter, whatever type they come in. */
  eightBit: boolean;
}

/** The fraction of values that lie above `peak`. */
const PEAK_SHARE = 0.005;
const FULL_SCALE = 0.98;
/** Between the steps of an 8-bit and of a 9-bit converter. */
const EIGHT_BIT_STEP = 1 / 200;
const HISTOGRAM_BINS = 256;
/** About this many values are read for one measurement. */
const VALUES = 4096;

/** A filter bank for this rate has 64 cells and blocks of 512 samples, whatever the true rate is. */
const BANK = { rate: 64_000, blockSamples: 512 };
const SPECTRUM_SAMPLES = 4096;

function scaleOf(samples: Samples): { zero: number; unit: number } {
  if (samples instanceof Uint8Array) return { zero: 127.5, unit: 128 };
  if (samples instanceof Int8Array) return { zero: 0, unit: 128 };
  return { zero: 0, unit: samples instanceof Int16Array ? 32768 : 1 };
}

export class LevelMeter {
  private readonly bank = new kernels.FilterBank(BANK.rate, false, 0, 0);
  private readonly histogram = new Uint32Array(HISTOGRAM_BINS);
  private readonly stride: number;
  private smallestStep = Infinity;
  private spectrumSamples = 0;

  /** `periodSamples` is about how many samples are added between two measurements. */
  constructor(periodSamples: number) {
    // Odd, so that I and Q take turns.
    this.stride = Math.floor((2 * periodSamples) / VALUES) | 1;
  }

  add(samples: Samples): void {
    const { zero, unit } = scaleOf(samples);
    for (let n = 2; n < samples.length; n += this.stride) {
      const magnitude = Math.abs(samples[n] - zero) / unit;
      this.histogram[Math.min(HISTOGRAM_BINS - 1, Math.floor(magnitude * HISTOGRAM_BINS))]++;
      const step = Math.abs(samples[n] - samples[n - 2]) / unit;
      if (step > 0 && step < this.smallestStep) this.smallestStep = step;
    }
    if (this.spectrumSamples < SPECTRUM_SAMPLES) this.addToSpectrum(samples.subarray(0, 2 * SPECTRUM_SAMPLES));
  }

  /** Ends the measurement. Null if the values never changed, as when a half-duplex device transmits. */
  take(): Levels | null {
    const { histogram, smallestStep } = this;
    const total = histogram.reduce((sum, count) => sum + count, 0);
    const clipped = histogram.subarray(FULL_SCALE * HISTOGRAM_BINS).reduce((sum, count) => sum + count, 0) / total;
    let bin = HISTOGRAM_BINS;
    for (let above = 0; bin > 0 && above <= PEAK_SHARE * total; ) above += histogram[--bin];
    const peak = 20 * Math.log10((bin + 1) / HISTOGRAM_BINS);
    const noise = this.takeNoise();
    histogram.fill(0);
    this.smallestStep = Infinity;
    if (smallestStep === Infinity || noise === null) return null;
    return { peak, clipped, noise, eightBit: smallestStep > EIGHT_BIT_STEP };
  }

  private addToSpectrum(excerpt: Samples): void {
    const { bank } = this;
    // The FFT blocks that span the jump from the last excerpt would smear a strong carrier over the band.
    const lead = excerpt.subarray(0, 2 * BANK.blockSamples);
    if (this.spectrumSamples === 0) bank.meter(false);
    for (let from = 0; from < lead.length / 2; ) from += bank.write(lead, from, bank.results[0]);
    bank.meter(true);
    for (let from = lead.length / 2; from < excerpt.length / 2; ) from += bank.write(excerpt, from, bank.results[0]);
    this.spectrumSamples += excerpt.length / 2;
  }

  private takeNoise(): number | null {
    const cells = new Float32Array(this.bank.cells);
    this.spectrumSamples = 0;
    if (this.bank.takePowers(cells) === 0) return null;
    // Below the median, as carriers may fill half the band, but above the edges that the tuner's filter weakens.
    return decibels(cells.length * cells.sort()[Math.floor(0.4 * cells.length)]);
  }
}
