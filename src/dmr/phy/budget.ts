/** Which steps there is CPU time for. The slicer always runs. */
export interface DetectionBudget {
  readonly spurCancellation: boolean;
  readonly sequenceDetection: boolean;
  readonly coherentDetection: boolean;
  readonly equalisation: boolean;
  /** Subtraction of the stronger of two carriers. */
  readonly carrierCancellation: boolean;
  /** Speech from soft bits, which costs twenty times as much. Lost samples would start it on every call at once. */
  readonly softSpeech: boolean;
}

export const MINIMAL_BUDGET: DetectionBudget = {
  spurCancellation: true,
  sequenceDetection: false,
  coherentDetection: false,
  equalisation: false,
  carrierCancellation: false,
  softSpeech: false,
};

export const REDUCED_BUDGET: DetectionBudget = { ...MINIMAL_BUDGET, sequenceDetection: true };

export const FULL_BUDGET: DetectionBudget = {
  ...REDUCED_BUDGET,
  coherentDetection: true,
  equalisation: true,
  carrierCancellation: true,
  softSpeech: true,
};
