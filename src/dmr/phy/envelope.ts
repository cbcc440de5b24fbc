/** What a burst's envelope says about the channel. DMR's own envelope is constant. */

import { CHANNEL_WIDTH } from "../../common/hertz.js";
import { decibels } from "../../common/numbers.js";

export interface Powers {
  carrier: number;
  /** The envelope's ripple, whatever its cause. */
  noise: number;
  /** In Hz, that of the noise. */
  bandwidth: number;
  /** The total power in the burst's first or last quarter, whichever is less. */
  weakerEnd: number;
}

/**
 * The channel filter adds envelope ripple even to a noiseless carrier, and it reads as noise. This is its power
 * relative to the carrier, fitted to measurements. Speech has about 45% of outer symbols, and idle bursts have 58%.
 */
function filterRipple(deviation: number, outerShare = 0.455): number {
  const spread = outerShare * deviation * deviation * deviation;
  return 0.0143 * spread * spread;
}
/** Floor on the noise that remains after subtracting the ripple. It caps the SNR estimate near 36 dB. */
const MIN_NOISE_TO_RIPPLE = 0.05;

/** In dB over 12.5 kHz. `usual` is averaged over the transmitter's confirmed bursts, and its noise is 0 without any. */
export function snrOf(powers: Powers, usual: { noise: number; outerShare: number }, deviation: number): number {
  const noiseWithRipple = usual.noise || powers.noise;
  const carrier = Math.max(powers.carrier + powers.noise - noiseWithRipple, 0.1 * noiseWithRipple);
  const ripple = carrier * filterRipple(deviation, usual.outerShare);
  const noise = Math.max(noiseWithRipple - ripple, MIN_NOISE_TO_RIPPLE * ripple);
  return decibels(((carrier / noise) * powers.bandwidth) / CHANNEL_WIDTH);
}

/** A transmitter this far above the noise seldom fades into it for a quarter of a burst. */
const MIN_STRONG_SNR = 20;
const MAX_SILENT_POWER = 2;

/** Whether a strong transmitter is off for part of the burst, as when it keys down, or when the next keys up. */
export const isCutShort = ({ weakerEnd }: Powers, usual: { power: number; noise: number }): boolean =>
  usual.power > MIN_STRONG_SNR * usual.noise && weakerEnd < MAX_SILENT_POWER * usual.noise;

export type RippleCause = "noise" | "echoes" | "carrier";

/** Less ripple than this, relative to the filter's own, is not worth classifying. */
const MIN_RIPPLE = 3;
const MIN_ECHO_SHARE = 0.3;
const MAX_CARRIER_KURTOSIS = 2.05;
const MAX_NOISE_UNEVENNESS = 5;
const MAX_NOISE_RISE = 4;

export const hasRipple = ({ carrier, noise }: Powers, deviation: number): boolean =>
  noise > MIN_RIPPLE * filterRipple(deviation) * carrier;

/** Takes the results of the kernel's `classifyRipple`, and the ripple's power over that of the burst before. */
export function rippleCause(frequencyShare: number, kurtosis: number, unevenness: number, rise: number): RippleCause {
  if (frequencyShare > MIN_ECHO_SHARE) return "echoes";
  const isNoise = kurtosis > MAX_CARRIER_KURTOSIS && unevenness < MAX_NOISE_UNEVENNESS && rise < MAX_NOISE_RISE;
  return isNoise ? "noise" : "carrier";
}
