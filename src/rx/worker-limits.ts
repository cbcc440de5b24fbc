/** For a thread that runs a receiver. Half of V8's default saves 12 MB at no cost; a quarter slows a busy band by 6%. */
export const RECEIVER_LIMITS = { maxYoungGenerationSizeMb: 24 };
