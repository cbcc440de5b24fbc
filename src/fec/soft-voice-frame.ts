/** Soft decoding of a vocoder frame's two Golay words. */
import type { SoftBits } from "../common/bits.js";
import { GOLAY_23_12, GOLAY_24_12, weight } from "./cyclic.js";
import { ExhaustiveDecoder } from "./exhaustive.js";
import { doubt } from "./likelihood.js";
import { FRAME_BITS, FRAME_ORDER, scrambling } from "./voice-frame.js";

export const PROTECTED_BITS = 47;

export interface CorrectedFrame {
  /** Nine octets, as they were sent. */
  frame: Uint8Array;
  /** As in Verdict. */
  evidence: number;
  margin: number;
  errors: number;
}

/** Past this margin, no fit of c1 would make c0's second word the better one. */
const DECISIVE = 9;

const c0Decoder = new ExhaustiveDecoder(GOLAY_24_12);
const c1Decoder = new ExhaustiveDecoder(GOLAY_23_12);
const c0Soft = new Float32Array(24);
const c1Soft = new Float32Array(23);

interface Words {
  c0: number;
  c1: number;
  discrepancy: number;
  margin: number;
}

/** A wrong c0 scrambles c1 wrongly, so c1 is a check on c0. */
function likeliestWords(soft: SoftBits, offset: number): Words {
  for (let k = 0; k < 24; k++) c0Soft[k] = soft[offset + FRAME_ORDER[k]];
  const { best, second, verdict } = c0Decoder.decode(c0Soft);
  const given = (u0: number, discrepancy: number): Words => {
    const mask = scrambling(u0);
    for (let k = 0; k < 23; k++) c1Soft[k] = soft[offset + FRAME_ORDER[24 + k]] * (1 - 2 * ((mask >> (22 - k)) & 1));
    const u1 = c1Decoder.decode(c1Soft);
    const c1 = GOLAY_23_12.encode(u1.best) ^ mask;
    const { margin } = u1.verdict;
    return { c0: GOLAY_24_12.encode(u0), c1, discrepancy: discrepancy + u1.verdict.discrepancy, margin };
  };
  const first = given(best, verdict.discrepancy);
  if (verdict.margin >= Math.min(DECISIVE, first.discrepancy - verdict.discrepancy)) return first;
  const other = given(second, verdict.discrepancy + verdict.margin);
  const better = other.discrepancy < first.discrepancy ? other : first;
  return { ...better, margin: Math.min(better.margin, Math.abs(other.discrepancy - first.discrepancy)) };
}

function flip(frame: Uint8Array, errors: number, lastIndex: number): void {
  for (let rest = errors; rest !== 0; rest &= rest - 1) {
    const position = FRAME_ORDER[lastIndex - (31 - Math.clz32(rest & -rest))];
    frame[position >> 3] ^= 0x80 >> (position & 7);
  }
}

/** The frame whose 72 soft bits begin at `offset`. */
export function correctVoiceFrame(soft: SoftBits, offset: number): CorrectedFrame {
  const frame = new Uint8Array(FRAME_BITS / 8);
  for (let n = 0; n < FRAME_BITS; n++) frame[n >> 3] = (frame[n >> 3] << 1) | Number(soft[offset + n] < 0);
  let c0 = 0;
  let c1 = 0;
  let evidence = (PROTECTED_BITS - 24) * Math.LN2;
  for (let k = 0; k < PROTECTED_BITS; k++) {
    const value = soft[offset + FRAME_ORDER[k]];
    if (k < 24) c0 = (c0 << 1) | Number(value < 0);
    else c1 = (c1 << 1) | Number(value < 0);
    evidence -= doubt(value);
  }
  if (GOLAY_24_12.syndrome(c0) === 0 && GOLAY_23_12.syndrome(c1 ^ scrambling(c0 >> 12)) === 0) {
    return { frame, evidence, margin: Infinity, errors: 0 };
  }
  const sent = likeliestWords(soft, offset);
  flip(frame, c0 ^ sent.c0, 23);
  flip(frame, c1 ^ sent.c1, PROTECTED_BITS - 1);
  const errors = weight(c0 ^ sent.c0) + weight(c1 ^ sent.c1);
  return { frame, evidence: evidence - sent.discrepancy, margin: sent.margin, errors };
}
