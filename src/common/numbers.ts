/** NaN becomes `min`. */
export function clamp(value: number, min: number, max: number): number {
  return value > min ? Math.min(value, max) : min;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let n = 0; n < values.length; n++) total += values[n];
  return total;
}

export const mean = (values: ArrayLike<number>): number => sum(values) / values.length;

/** Of an even number of values, the upper of the middle two. */
export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Never -0, which would not survive JSON. */
export function rounded(value: number, decimals: number): number {
  const scale = 10 ** decimals;
  return Math.round(value * scale) / scale + 0;
}

export const decibels = (powerRatio: number): number => 10 * Math.log10(powerRatio);
