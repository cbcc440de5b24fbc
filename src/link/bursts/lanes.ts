/** Gives a lane to a transmitter whose slot the air does not number. */
import { FRAME_SECONDS, type Lane } from "../signals.js";

/** Seconds for which a call may resume. */
const RESUMES_WITHIN = 1.65;
/** Hz. Two radios seldom agree this well, and one radio always does. */
const SAME_FREQUENCY = 90;

interface Occupant {
  time: number;
  frequencyError: number | null;
  finished: boolean;
}

const UNNUMBERED = [3, 4] as const;

export class UnnumberedLanes {
  private readonly occupants: Partial<Record<Lane, Occupant>> = {};

  heard(lane: Lane, occupant: Occupant): void {
    this.occupants[lane] = occupant;
  }

  /** A radio that is found again, after a fade or lost samples, must get its old lane, or its call would split. */
  choose(time: number, frequencyError: number | null): Lane {
    const aptness = (lane: Lane): number => {
      const occupant = this.occupants[lane];
      if (!occupant || occupant.finished || time - occupant.time > RESUMES_WITHIN) return 2;
      const frames = (time - occupant.time) / FRAME_SECONDS;
      if (frames < 0.9) return 0;
      const inStep = Math.abs(frames - Math.round(frames)) < 0.1;
      const inTune = Math.abs((frequencyError ?? 0) - (occupant.frequencyError ?? 0)) < SAME_FREQUENCY;
      if (inStep) return inTune ? 5 : 3;
      return inTune ? 4 : 1;
    };
    const [first, second] = UNNUMBERED;
    return aptness(second) > aptness(first) ? second : first;
  }
}
