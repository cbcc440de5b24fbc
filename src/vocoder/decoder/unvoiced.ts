/** The unvoiced harmonics: noise, shaped in the frequency domain and joined by weighted overlap-add. */
import { Fft } from "../fft.js";
import { FRAME_SAMPLES, type SpeechModel } from "../model.js";
import type { Noise } from "./noise.js";
import { fade, REACH } from "./window.js";

const SIZE = 256;
const NOISE_GAIN = 146.64 / SIZE;
const WINDOW = new Float64Array(2 * REACH + 1).map((_, n) => fade(n - REACH));

const overlap = (n: number): number => fade(n) ** 2 + fade(n - FRAME_SAMPLES) ** 2;
const FADE_OUT = new Float64Array(REACH).map((_, n) => fade(n) / overlap(n));

const fft = new Fft(SIZE);

function scaleBins(from: number, to: number, scale: number): void {
  for (let bin = from; bin < to; bin++) {
    fft.real[bin] *= scale;
    fft.imaginary[bin] *= scale;
  }
}

/** Leaves the frame's noise in `fft.real`, centred on index 0. */
function shapeNoise({ omega, voiced, magnitudes }: SpeechModel, noise: Noise): void {
  fft.analyse(noise.samples, WINDOW);
  const binsPerHarmonic = (SIZE * omega) / (2 * Math.PI);
  let from = Math.ceil(0.5 * binsPerHarmonic);
  scaleBins(0, from, 0);
  for (let n = 0; n < magnitudes.length; n++) {
    const to = Math.ceil((n + 1.5) * binsPerHarmonic);
    let power = 0;
    for (let bin = from; bin < to; bin++) power += fft.power(bin);
    // Doubling stands in for the negative frequencies, as only the real part is used.
    scaleBins(from, to, voiced[n] ? 0 : (2 * NOISE_GAIN * magnitudes[n]) / Math.sqrt(power / (to - from)));
    from = to;
  }
  scaleBins(from, SIZE, 0);
  fft.invert();
}

export class UnvoicedSynthesiser {
  /** The previous frame's noise after its centre, already faded. */
  private readonly tail = new Float64Array(REACH);

  add(output: Float64Array, model: SpeechModel, noise: Noise): void {
    const { tail } = this;
    for (let n = 0; n < REACH; n++) output[n] += tail[n];
    tail.fill(0);
    if (!model.magnitudes.some((magnitude, n) => magnitude > 0 && !model.voiced[n])) return;
    shapeNoise(model, noise);
    for (let n = 1; n < REACH; n++) output[FRAME_SAMPLES - n] += FADE_OUT[n] * fft.real[SIZE - n];
    for (let n = 0; n < REACH; n++) tail[n] = FADE_OUT[n] * fft.real[n];
  }
}
