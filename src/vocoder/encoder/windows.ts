/** The analysis windows of TIA-102.BABA, both of which are Kaiser windows. */

function besselI0(x: number): number {
  let total = 1;
  for (let k = 1, term = 1; term > 1e-12; k++) {
    term *= (x / (2 * k)) ** 2;
    total += term;
  }
  return total;
}

/** It spans `reach` samples either side of its middle, where it is 1. */
export function kaiser(reach: number, beta: number): Float64Array {
  return new Float64Array(2 * reach + 1).map(
    (_, n) => besselI0(beta * Math.sqrt(1 - (n / reach - 1) ** 2)) / besselI0(beta),
  );
}

export const PITCH_WINDOW = kaiser(150, 5.25);
export const SPECTRUM_WINDOW = kaiser(110, 6);
