/** Seconds on the sample clock, as events give them: to half a symbol. */
export const streamTimeOf = (seconds: number): number => Math.round(seconds * 1e4) / 1e4;
