/** The spectrum of one frame, with measurements per harmonic. */

import { sum } from "../../common/numbers.js";
import { Fft } from "../fft.js";
import { SPECTRUM_WINDOW } from "./windows.js";

const FFT_SIZE = 512;
const BINS_PER_RADIAN = FFT_SIZE / (2 * Math.PI);
export const SPECTRUM_HALF_SPAN = SPECTRUM_WINDOW.length >> 1;

/** Normalises the bins so that a sine's bin powers sum to its squared magnitude. */
const SCALE = 1 / Math.sqrt(FFT_SIZE * sum(SPECTRUM_WINDOW.map((weight) => weight ** 2)));

/**
 * The window's transform, which is the spectrum of a steady harmonic. It is tabulated out to half the widest harmonic
 * spacing.
 */
const LOBE_STEPS = 32;
const LOBE = new Float64Array(16 * LOBE_STEPS).map((_, step) =>
  sum(SPECTRUM_WINDOW.map((w, n) => w * Math.cos(((n - SPECTRUM_HALF_SPAN) * step) / (LOBE_STEPS * BINS_PER_RADIAN)))),
);

const fft = new Fft(FFT_SIZE);

export interface HarmonicFit {
  readonly power: number;
  /** The power of the best-fitting steady sine. */
  readonly periodic: number;
}

export class Spectrum {
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array;

  /** `samples` extends `SPECTRUM_HALF_SPAN` either side of the frame's centre. */
  constructor(samples: Float64Array) {
    fft.analyse(samples, SPECTRUM_WINDOW);
    this.real = fft.real.map((value) => value * SCALE);
    this.imaginary = fft.imaginary.map((value) => value * SCALE);
  }

  /** The squared magnitude in the band of each of the first `count` harmonics of `omega`. */
  powers(omega: number, count: number): number[] {
    const width = omega * BINS_PER_RADIAN;
    return Array.from({ length: count }, (_, n) => {
      const [from, to] = [(n + 0.5) * width, (n + 1.5) * width];
      let power = 0;
      for (let bin = Math.round(from); bin <= Math.round(to); bin++) {
        const fraction = Math.min(bin + 0.5, to) - Math.max(bin - 0.5, from);
        power += fraction * (this.real[bin] ** 2 + this.imaginary[bin] ** 2);
      }
      return power;
    });
  }

  /** Fits a sine to each of the first `count` harmonics of `omega`, by least squares. */
  fit(omega: number, count: number): HarmonicFit[] {
    const { real, imaginary } = this;
    const width = omega * BINS_PER_RADIAN;
    return Array.from({ length: count }, (_, n) => {
      const centre = (n + 1) * width;
      let [power, x, y, norm] = [0, 0, 0, 0];
      for (let bin = Math.ceil(centre - width / 2); bin < centre + width / 2; bin++) {
        const lobe = LOBE[Math.round(Math.abs(bin - centre) * LOBE_STEPS)];
        power += real[bin] ** 2 + imaginary[bin] ** 2;
        x += lobe * real[bin];
        y += lobe * imaginary[bin];
        norm += lobe * lobe;
      }
      return { power, periodic: (x * x + y * y) / norm };
    });
  }
}
