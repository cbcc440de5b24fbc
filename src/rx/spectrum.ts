import type { OperatorFunction } from "rxjs";
import { operator } from "../common/operator.js";
import { SYMBOL_RATE } from "../dmr/phy/symbols.js";
import type { ReceiverStep } from "./steps.js";

export const SPECTRUM_PERIOD_SYMBOLS = SYMBOL_RATE / 10;

export interface PowerSpectrum {
  /** Seconds on the sample clock. */
  time: number;
  /** Mean power in each cell, lowest frequency first; full scale is 1. Together the cells span the sample rate. */
  cells: Float32Array;
}

export interface SpectrumStep {
  readonly step: ReceiverStep;
  /** Set on the step that completes a spectrum. */
  readonly spectrum: PowerSpectrum | null;
}

/** Measuring costs CPU time, so unless `always` is set it runs only while `spectrum` events are wanted. */
export function measureSpectrum(always: boolean): OperatorFunction<ReceiverStep, SpectrumStep> {
  return operator((emit) => {
    let periodEnd = 0;
    let cells: Float32Array | undefined;
    let isMetering = false;
    return {
      next(step) {
        const { bank, reached, wanted } = step;
        let spectrum: PowerSpectrum | null = null;
        if (!cells || reached > periodEnd) {
          if (!cells) periodEnd = reached - (reached % SPECTRUM_PERIOD_SYMBOLS);
          cells ??= new Float32Array(bank.cells);
          if (isMetering && bank.takePowers(cells) > 0)
            spectrum = { time: periodEnd / SYMBOL_RATE, cells: cells.slice() };
          do periodEnd += SPECTRUM_PERIOD_SYMBOLS;
          while (reached > periodEnd);
          const isWanted = always || wanted.spectrum === true;
          if (isWanted !== isMetering) bank.meter(isWanted);
          isMetering = isWanted;
        }
        emit({ step, spectrum });
      },
    };
  });
}
