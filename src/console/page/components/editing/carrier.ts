/** Finds the carrier that a click on the waterfall means. A pixel is some kilohertz wide, and a finger many more. */
import { CHANNEL_WIDTH } from "../../../../common/hertz.js";
import { sum } from "../../../../common/numbers.js";
import { nearestChannel } from "../../../../common/raster.js";
import type { SpectrumEvent } from "../../../../events/discovery.js";

type Spectrum = Pick<SpectrumEvent, "center" | "rate" | "bins" | "step">;

/** Hz. Most of a carrier's power lies within this distance of its centre. */
const HALF_WIDTH = 4000;
/** How far a click may miss, as a share of the band. */
const REACH = 0.02;
/** As a multiple of the floor, in the mean over time. */
const THRESHOLD = 1.5;
const FLOOR_QUANTILE = 0.2;

function meanPowers(spectra: readonly Spectrum[]): number[] {
  const sums: number[] = [];
  for (const { bins, step } of spectra) {
    for (const [n, bin] of [...atob(bins)].entries())
      sums[n] = (sums[n] ?? 0) + 10 ** ((step * bin.charCodeAt(0)) / 10);
  }
  return sums.map((total) => total / spectra.length);
}

/** `spectra` are of one source, oldest first. Returns a channel's frequency: the click's own if no carrier is near. */
export function carrierNear(clicked: number, spectra: readonly Spectrum[]): number {
  const { center, rate } = spectra.at(-1) ?? { center: null, rate: 0 };
  if (center === null) return nearestChannel(clicked);
  const powers = meanPowers(spectra.filter((each) => each.center === center && each.rate === rate));
  const floor = powers.toSorted((a, b) => a - b)[Math.floor(FLOOR_QUANTILE * powers.length)];
  const binWidth = rate / powers.length;
  const radius = Math.ceil(HALF_WIDTH / binWidth);
  const around = (values: number[], n: number): number[] => values.slice(Math.max(0, n - radius), n + radius + 1);
  const levels = powers.map((_, n) => sum(around(powers, n)) / (2 * radius + 1));
  const carriers = levels.flatMap((level, n) => {
    if (n < radius || level < THRESHOLD * floor || level < Math.max(...around(levels, n))) return [];
    const moment = around(powers, n).reduce((total, power, k) => total + power * (k - radius), 0);
    return center - rate / 2 + (n + 0.5 + moment / (level * (2 * radius + 1))) * binWidth;
  });
  const distance = (frequency: number): number => Math.abs(frequency - clicked);
  const [nearest = Infinity] = carriers.sort((a, b) => distance(a) - distance(b));
  return nearestChannel(distance(nearest) <= Math.max(REACH * rate, CHANNEL_WIDTH / 2) ? nearest : clicked);
}
