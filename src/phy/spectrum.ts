import type { OperatorFunction } from "rxjs";
import { operator } from "../common/operator.js";
import type { Band } from "./band.js";
import { SYMBOL_RATE } from "./symbols.js";

/** From one spectrum to the next. */
export const SPECTRUM_SYMBOLS = SYMBOL_RATE / 10;

export interface Spectrum {
  /** Seconds on the sample clock. */
  time: number;
  /** The mean power in each cell, of a full scale of 1, lowest frequency first. Together they span the sample rate. */
  cells: Float32Array;
}

/** Takes the times that the band has reached. It costs nothing while it is not `wanted`. */
export function measureSpectrum({ bank }: Band, wanted: () => boolean): OperatorFunction<number, Spectrum> {
  return operator((emit) => {
    let due = SPECTRUM_SYMBOLS;
    let metering = wanted();
    bank.meter(metering);
    return {
      next(reached) {
        if (reached <= due) return;
        const cells = metering ? new Float32Array(bank.cells) : null;
        if (cells && bank.takePowers(cells) > 0) emit({ time: due / SYMBOL_RATE, cells });
        due += SPECTRUM_SYMBOLS;
        if (wanted() === metering) return;
        metering = !metering;
        bank.meter(metering);
      },
    };
  });
}
