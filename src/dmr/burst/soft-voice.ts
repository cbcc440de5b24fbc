/** Keeps the soft bits of a call's voice frames for the vocoder, which can use even a burst that the FEC rejects. */
import type { SoftBits } from "../../common/bits.js";
import { SOFT_STEPS_PER_NAT } from "../fec/voice-frame.js";
import { FRAME_SECONDS, MAX_FADE_SECONDS } from "../signals.js";
import { VOICE } from "./format.js";
import type { DecodedVoice } from "./read.js";

/** In nats, of at most 16. If every frame has this much evidence, soft bits add under 0.003 to the STOI. */
const CLEAN_FRAME_EVIDENCE = 10;
const MAX_LLR = 127 / SOFT_STEPS_PER_NAT;

function quantise(bits: SoftBits, into: Int8Array, at: number): Int8Array {
  // The offset makes truncation round to nearest, several times faster than Math.round.
  for (let n = 0; n < VOICE.length; n++) {
    const llr = Math.min(Math.max(bits[VOICE[n]], -MAX_LLR), MAX_LLR);
    into[at + n] = ((SOFT_STEPS_PER_NAT * llr + 128.5) | 0) - 128;
  }
  return into;
}

/** One logical channel's. */
export class SoftVoice {
  private rejected: { time: number; soft: Int8Array }[] = [];
  private lastTime = -Infinity;

  /** The gap before the next burst is then no loss. */
  endCall(): void {
    this.lastTime = -Infinity;
  }

  addRejected(bits: SoftBits, time: number): void {
    if (time - this.lastTime < MAX_FADE_SECONDS) {
      this.rejected.push({ time, soft: quantise(bits, new Int8Array(VOICE.length), 0) });
    }
  }

  /** The `soft` of an accepted voice burst. */
  take({ erasures, minFrameEvidence }: DecodedVoice, bits: SoftBits, time: number): Int8Array | undefined {
    const gap = time - this.lastTime;
    const lostBursts = gap < MAX_FADE_SECONDS ? Math.max(0, Math.round(gap / FRAME_SECONDS) - 1) : 0;
    const { rejected } = this;
    this.lastTime = time;
    if (rejected.length) this.rejected = [];
    if (lostBursts === 0 && erasures === 0 && minFrameEvidence >= CLEAN_FRAME_EVIDENCE) return undefined;
    const soft = new Int8Array((lostBursts + 1) * VOICE.length);
    for (const burst of rejected) {
      const index = lostBursts - Math.round((time - burst.time) / FRAME_SECONDS);
      if (index >= 0 && index < lostBursts) soft.set(burst.soft, index * VOICE.length);
    }
    return quantise(bits, soft, lostBursts * VOICE.length);
  }
}
