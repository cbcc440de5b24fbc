/** Sines by recurrence, which spares a call of Math.cos for each sample. */

/** Adds amplitude·cos(phase + step·n) to each output[n]. */
export function addSine(output: Float64Array, amplitude: number, phase: number, step: number): void {
  const twiceCosine = 2 * Math.cos(step);
  let value = amplitude * Math.cos(phase);
  let last = amplitude * Math.cos(phase - step);
  for (let n = 0; n < output.length; n++) {
    output[n] += value;
    const next = twiceCosine * value - last;
    last = value;
    value = next;
  }
}

export interface Glide {
  /** The amplitudes at the first sample, and one past the last. */
  from: number;
  to: number;
  /** The angle is phase + step·n + curve·n². */
  phase: number;
  step: number;
  curve: number;
}

/** Adds a sine whose amplitude and frequency change steadily. */
export function addGlide(output: Float64Array, { from, to, phase, step, curve }: Glide): void {
  const slope = (to - from) / output.length;
  const bendX = Math.cos(2 * curve);
  const bendY = Math.sin(2 * curve);
  let turnX = Math.cos(step + curve);
  let turnY = Math.sin(step + curve);
  let x = Math.cos(phase);
  let y = Math.sin(phase);
  for (let n = 0; n < output.length; n++) {
    output[n] += (from + slope * n) * x;
    const nextX = x * turnX - y * turnY;
    y = x * turnY + y * turnX;
    x = nextX;
    const nextTurnX = turnX * bendX - turnY * bendY;
    turnY = turnX * bendY + turnY * bendX;
    turnX = nextTurnX;
  }
}
