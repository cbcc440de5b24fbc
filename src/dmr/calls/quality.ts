/** Running sums of a call's signal quality. */
import { rounded } from "../../common/numbers.js";
import type { SignalQuality } from "../signals.js";

export interface QualitySums {
  snr: number;
  snrCount: number;
  frequencyError: number;
  frequencyErrorCount: number;
  checkedBits: number;
  bitErrors: number;
}

export const ZERO_SUMS: QualitySums = {
  snr: 0,
  snrCount: 0,
  frequencyError: 0,
  frequencyErrorCount: 0,
  checkedBits: 0,
  bitErrors: 0,
};

export function addQuality(
  sums: QualitySums,
  { snr, frequencyError, checkedBits, bitErrors }: SignalQuality,
): QualitySums {
  return {
    snr: sums.snr + (snr ?? 0),
    snrCount: sums.snrCount + (snr === null ? 0 : 1),
    frequencyError: sums.frequencyError + (frequencyError ?? 0),
    frequencyErrorCount: sums.frequencyErrorCount + (frequencyError === null ? 0 : 1),
    checkedBits: sums.checkedBits + checkedBits,
    bitErrors: sums.bitErrors + bitErrors,
  };
}

function mean(sum: number, count: number, decimals: number): number | null {
  return count === 0 ? null : rounded(sum / count, decimals);
}

export function averageQuality(sums: QualitySums) {
  return {
    snr: mean(sums.snr, sums.snrCount, 1),
    frequencyError: mean(sums.frequencyError, sums.frequencyErrorCount, 0),
    bitErrorRate: mean(sums.bitErrors, sums.checkedBits, 5),
  };
}
