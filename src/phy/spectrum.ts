import type { OperatorFunction } from "rxjs";
import { operator } from "../common/operator.js";
import type { Band } from "./band.js";
import { SYMBOL_RATE } from "./symbols.js";

const SPECTRUM_SECONDS = 0.1;

export interface Spectrum {
  /** Seconds on the sample clock. */
  time: number;
  /** The mean power in each cell, of a full scale of 1, lowest frequency first. Together they span the sample rate. */
  cells: Float32Array;
}

/** Takes the times that the band has reached. It costs nothing while it is not `wanted`. */
export function measureSpectrum(band: Band, wanted: () => boolean): OperatorFunction<number, Spectrum> {
  return operator((emit) => {
    const sums = new Float32Array(band.bank.cells);
    let blocks = 0;
    let frames = 1;
    return {
      next(reached) {
        if (wanted()) {
          band.bank.addPower(sums);
          blocks++;
        }
        const time = frames * SPECTRUM_SECONDS;
        if (reached < time * SYMBOL_RATE) return;
        frames++;
        if (blocks === 0) return;
        const cells = new Float32Array(sums.length);
        for (let n = 0; n < cells.length; n++) cells[n] = sums[n] / blocks;
        sums.fill(0);
        blocks = 0;
        emit({ time, cells });
      },
    };
  });
}
