/** The timers of a call, in seconds on the sample clock. */

/** A call outlives a fade of 1.5 s, and the bursts that the fade cuts into on either side. */
export const TIMEOUT_SECONDS = 1.65;

/** How long voice waits for an LC to say whose it is. */
export const HOLD_SECONDS = 1;

/** Seven frames: time enough for the next voice sync, if a transmission is really there. */
export const SILENCE_SECONDS = 0.45;
