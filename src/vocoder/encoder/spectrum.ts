/** One frame's spectrum, measured harmonic by harmonic. */
import { Fft } from "../fft.js";
import { sum } from "../model.js";
import { SPECTRUM_WINDOW } from "./windows.js";

const SIZE = 512;
const BINS_PER_RADIAN = SIZE / (2 * Math.PI);
export const SPECTRUM_REACH = SPECTRUM_WINDOW.length >> 1;

/** Scales the bins so that those of a sine add up to the square of its magnitude. */
const SCALE = 1 / Math.sqrt(SIZE * sum(SPECTRUM_WINDOW.map((weight) => weight ** 2)));

/** The window's own transform, which is the shape of a steady harmonic, out to half the widest spacing. */
const LOBE_STEPS = 32;
const LOBE = new Float64Array(16 * LOBE_STEPS).map((_, step) =>
  sum(SPECTRUM_WINDOW.map((w, n) => w * Math.cos(((n - SPECTRUM_REACH) * step) / (LOBE_STEPS * BINS_PER_RADIAN)))),
);

const fft = new Fft(SIZE);

export interface HarmonicFit {
  readonly power: number;
  /** The part of the power that a steady sine explains. */
  readonly periodic: number;
}

export class Spectrum {
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array;

  /** The samples span `SPECTRUM_REACH` either side of the frame's centre. */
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
        const share = Math.min(bin + 0.5, to) - Math.max(bin - 0.5, from);
        power += share * (this.real[bin] ** 2 + this.imaginary[bin] ** 2);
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
