/**
 * The multi-band excitation (MBE) model: each 20 ms frame is a set of harmonics, each either voiced (a sine) or
 * unvoiced (a band of noise).
 */

export const SAMPLE_RATE = 8000;
export const FRAME_SAMPLES = 160;
/** On the air: 49 bits of speech and 23 of FEC. */
export const FRAME_OCTETS = 9;
