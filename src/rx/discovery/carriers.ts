/** Finds the carriers in a power spectrum that are wide enough to be DMR. */

/** Hz. Most of a carrier's power lies within this distance of its centre. */
const HALF_WIDTH = 2400;
/** Hz. The noise floor is estimated in segments this wide, because a tuner's response is not flat. */
const FLOOR_WIDTH = 150_000;
/** The quantile taken as the floor. Even with every channel busy, this fraction of a band is gaps. */
const FLOOR_QUANTILE = 0.2;
/** As a multiple of the floor. A handheld at 0 dB SNR, which sends in one slot of two, reaches 2. */
const THRESHOLD = 1.55;
/** A peak this far below the strongest is rounding error. */
const DYNAMIC_RANGE = 1e-9;

export interface CarrierPeak {
  /** Hz from the centre. */
  offset: number;
  power: number;
}

/** A triangular moving average. A spur fills two cells at most, so taking each cell's lower neighbour removes it. */
function smoothed(cells: Float32Array, radius: number): Float32Array {
  const withoutSpurs = new Float32Array(cells.length);
  for (let n = 1; n < cells.length - 1; n++) withoutSpurs[n] = Math.min(cells[n - 1], cells[n + 1]);
  const means = new Float32Array(cells.length);
  for (let n = radius; n < cells.length - radius; n++) {
    let sum = 0;
    for (let k = -radius; k <= radius; k++) sum += withoutSpurs[n + k] * (radius + 1 - Math.abs(k));
    means[n] = sum / (radius + 1) ** 2;
  }
  return means;
}

/** Strongest first. */
export function findCarriers(cells: Float32Array, rate: number): CarrierPeak[] {
  const cellWidth = rate / cells.length;
  const radius = Math.round(HALF_WIDTH / cellWidth);
  const level = smoothed(cells, radius);
  const segment = Math.min(cells.length, 2 ** Math.round(Math.log2(FLOOR_WIDTH / cellWidth)));
  const carriers: CarrierPeak[] = [];
  for (let from = 0; from < cells.length; from += segment) {
    const floor = level.slice(from, from + segment).sort()[Math.floor(FLOOR_QUANTILE * segment)];
    for (let n = Math.max(from, radius); n < Math.min(from + segment, cells.length - radius); n++) {
      const power = level[n];
      if (power <= THRESHOLD * floor || level.subarray(n - radius, n + radius + 1).some((near) => near > power))
        continue;
      // Parabolic interpolation of the peak.
      const shift = (level[n + 1] - level[n - 1]) / (2 * (2 * power - level[n - 1] - level[n + 1])) || 0;
      carriers.push({ offset: (n + 0.5 + shift) * cellWidth - rate / 2, power });
    }
  }
  carriers.sort((a, b) => b.power - a.power);
  return carriers.filter(({ power }) => power > DYNAMIC_RANGE * carriers[0].power);
}
