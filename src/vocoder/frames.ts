import { concat } from "../common/bits.js";
import { ERASURE_FRAME, FRAME_OCTETS } from "../dmr/fec/voice-frame.js";

/** Puts an erasure frame before `frames` for each that was lost, so that the vocoder conceals the gap. */
export const afterErasures = (lost: number, frames: Uint8Array): Uint8Array =>
  lost ? concat(...Array<Uint8Array>(lost).fill(ERASURE_FRAME), frames) : frames;

/** Splits concatenated frames. An incomplete last frame is dropped. */
export function splitFrames(octets: Uint8Array): Uint8Array[] {
  const count = Math.floor(octets.length / FRAME_OCTETS);
  return Array.from({ length: count }, (_, n) => octets.subarray(FRAME_OCTETS * n, FRAME_OCTETS * (n + 1)));
}
