/** Follows the pitch from frame to frame by dynamic programming, so that it neither halves nor doubles. */
import { PERIODS } from "./periodicity.js";

const OCTAVES = PERIODS.map((period) => Math.log2(period / PERIODS[0]));

/** Twice a period fits as well as the period itself. This cost for each octave down decides for the shorter. */
const OCTAVE_COST = 0.06;
/** The cost of moving an octave between frames. No jump costs more than `JUMP_COST`. */
const MOVE_COST = 0.8;
const JUMP_COST = 0.4;

export const indexOfLeast = (values: readonly number[]): number => values.indexOf(Math.min(...values));

/** The least cost of being at each period one frame later, or earlier. */
function afterMoving(costs: readonly number[]): number[] {
  const least = Math.min(...costs);
  const moved = costs.map((cost) => Math.min(cost - least, JUMP_COST));
  for (let n = 1; n < moved.length; n++) {
    moved[n] = Math.min(moved[n], moved[n - 1] + MOVE_COST * (OCTAVES[n] - OCTAVES[n - 1]));
  }
  for (let n = moved.length - 2; n >= 0; n--) {
    moved[n] = Math.min(moved[n], moved[n + 1] + MOVE_COST * (OCTAVES[n + 1] - OCTAVES[n]));
  }
  return moved;
}

function withFrame(costs: readonly number[], misfits: readonly number[]): number[] {
  return costs.map((cost, n) => cost + misfits[n] + OCTAVE_COST * OCTAVES[n]);
}

export class PitchTracker {
  private past = PERIODS.map(() => 0);

  /** The index into `PERIODS` for the next frame, given its misfits and those of the frames that follow it. */
  track(misfits: readonly number[], ahead: readonly (readonly number[])[]): number {
    const present = withFrame(this.past, misfits);
    const future = ahead.reduceRight(
      (costs, frame) => afterMoving(withFrame(costs, frame)),
      PERIODS.map(() => 0),
    );
    this.past = afterMoving(present);
    return indexOfLeast(present.map((cost, n) => cost + future[n]));
  }
}
