/** The interface from the physical layer to the data link layer. */
import type { SoftBits } from "../../common/bits.js";
import type { Interference } from "./interference.js";
import type { SyncPair } from "./sync-words.js";

/** A tracked transmitter. The object's identity is stable for as long as it is tracked. */
export interface Transmitter {
  readonly sync: SyncPair;
  /** False while only a sync word has been seen, and the polarity is still unknown. */
  readonly confirmed: boolean;
  /** True while it is heard beneath a stronger transmitter. Its bursts then come about a slot late. */
  readonly masked?: boolean;
}

/**
 * The soft bits at the time when a transmitter's burst is expected. Only the FEC can tell whether a burst is present,
 * so the data link layer reports back through the methods below. It must do so synchronously, because the object and
 * its arrays are reused.
 */
export interface SoftBurst {
  readonly kind: "burst";
  readonly transmitter: Transmitter;
  /** Counts the transmitter's 30 ms slots. */
  readonly slotCount: number;
  /** Seconds on the sample clock, at the end of the burst. */
  readonly time: number;
  /** 264 bits, or 96 for a standalone Reverse Channel burst. The polarity is as received. */
  readonly bits: SoftBits;
  /** The 24 CACH bits before a base station's burst. */
  readonly cach: SoftBits | null;
  /** SNR in dB over 12.5 kHz, and frequency error in Hz. Both are null for discriminator audio. */
  readonly snr: number | null;
  readonly frequencyError: number | null;
  /** Detects the burst again with the next method. Returns false if none is left. */
  retry(): boolean;
  /** Detects the burst again with prior LLRs from the FEC. They are dear, so it asks for them only if it can use them. */
  retryWith(findPriors: () => SoftBits | null): boolean;
  /** Marks the burst as valid, which keeps the track alive and updates its estimates. */
  confirm(): void;
}

/** Drives the timers. One is emitted at least every 120 ms, with or without bursts. `last` marks the end of input. */
export interface Tick {
  kind: "tick";
  time: number;
  last: boolean;
  /** Set when the interference has changed, and now and then while it lasts. */
  interference?: Interference;
}
