import { filter, type Observable, type OperatorFunction, pipe, withLatestFrom } from "rxjs";
import { clamp, decibels } from "../common/numbers.js";
import type { SpectrumEvent } from "../events/discovery.js";
import type { Unstamped } from "../events/envelope.js";
import type { PowerSpectrum, SpectrumStep } from "./spectrum.js";

const FLOOR_DB = -127.5;
const STEP_DB = 0.5;
const MAX_BINS = 2048;

type SpectrumSource = Pick<SpectrumEvent, "name" | "center" | "rate">;

function spectrumEvent({ time, cells }: PowerSpectrum, source: SpectrumSource): Unstamped<SpectrumEvent> {
  const bins = new Uint8ClampedArray(Math.min(cells.length, MAX_BINS));
  const cellsPerBin = cells.length / bins.length;
  for (let bin = 0; bin < bins.length; bin++) {
    let peak = 0;
    for (let cell = bin * cellsPerBin; cell < (bin + 1) * cellsPerBin; cell++) peak = Math.max(peak, cells[cell]);
    bins[bin] = (decibels(peak) - FLOOR_DB) / STEP_DB;
  }
  const encoded = Buffer.from(bins.buffer).toString("base64");
  return {
    type: "spectrum",
    ...source,
    streamTime: time,
    floor: FLOOR_DB,
    step: STEP_DB,
    bins: encoded,
  };
}

/** Moves each cell to its true frequency. The cell at the edge fills the gap. */
function corrected({ time, cells }: PowerSpectrum, { center, rate }: SpectrumSource, ppm: number): PowerSpectrum {
  const shift = Math.round((((center ?? 0) * ppm) / 1e6 / rate) * cells.length);
  return {
    time,
    cells: shift ? cells.map((_, n) => cells[clamp(n - shift, 0, cells.length - 1)]) : cells,
  };
}

/** `corrections` are in ppm. */
export function reportSpectrum(
  source: SpectrumSource,
  corrections: Observable<number>,
): OperatorFunction<SpectrumStep, Unstamped<SpectrumEvent>> {
  return pipe(
    filter(({ step, spectrum }) => spectrum !== null && step.wanted.spectrum === true),
    withLatestFrom(corrections, ({ spectrum }, ppm) =>
      spectrumEvent(corrected(spectrum as PowerSpectrum, source, ppm), source),
    ),
  );
}
