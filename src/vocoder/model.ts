/**
 * The multi-band excitation (MBE) model: each 20 ms frame is a set of harmonics, each either voiced (a sine) or
 * unvoiced (a band of noise).
 */

export const SAMPLE_RATE = 8000;
export const FRAME_SAMPLES = 160;
