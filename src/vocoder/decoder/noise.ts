import { FRAME_SAMPLES } from "../model.js";
import { REACH } from "./window.js";

const MODULUS = 53125;

/** The standard's noise sequence, seen through a window that moves on a frame at a time. */
export class Noise {
  /** From `REACH` samples before the frame's centre to as many after it. */
  readonly samples = new Int32Array(2 * REACH + 1);

  constructor() {
    this.samples[0] = 3147;
    this.fillFrom(1);
  }

  advance(): void {
    this.samples.copyWithin(0, FRAME_SAMPLES);
    this.fillFrom(this.samples.length - FRAME_SAMPLES);
  }

  /** A random angle within ±π for a harmonic of this frame. */
  angle(harmonic: number): number {
    return (2 * Math.PI * this.samples[REACH + harmonic]) / MODULUS - Math.PI;
  }

  private fillFrom(first: number): void {
    const { samples } = this;
    for (let n = first; n < samples.length; n++) samples[n] = (171 * samples[n - 1] + 11213) % MODULUS;
  }
}
