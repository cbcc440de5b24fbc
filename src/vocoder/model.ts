/**
 * The multi-band excitation (MBE) model: each 20 ms frame is a set of harmonics, each either voiced (a sine) or
 * unvoiced (a band of noise).
 */

export { FRAME_OCTETS } from "../dmr/fec/voice-frame.js";

export const SAMPLE_RATE = 8000;
export const FRAME_SAMPLES = 160;
