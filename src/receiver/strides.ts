import type { MonoTypeOperatorFunction } from "rxjs";
import { operator } from "../common/operator.js";
import { SYMBOL_RATE } from "../phy/symbols.js";

/**
 * A file's channels take this much at a time, which finds each one's state in the processor's cache for most of
 * its bursts. From a tuner or a pipe they take each block as it comes.
 */
export const STRIDE_SECONDS = 0.12;

export function inStrides(seconds: number): MonoTypeOperatorFunction<number> {
  return operator((emit) => {
    let [given, reached] = [0, 0];
    return {
      next(time) {
        reached = time;
        if (reached - given < seconds * SYMBOL_RATE) return;
        given = reached;
        emit(given);
      },
      complete: () => emit(reached),
    };
  });
}
