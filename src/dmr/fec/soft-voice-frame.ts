/** Soft decoding of a voice frame's two Golay codewords, c0 and c1. */
import type { SoftBits } from "../../common/bits.js";
import { GOLAY_23_12, GOLAY_24_12, weight } from "./cyclic.js";
import { ExhaustiveDecoder } from "./exhaustive.js";
import { hardDecisionCost } from "./likelihood.js";
import { deinterleave, FRAME_BITS, FRAME_INTERLEAVE, FRAME_OCTETS, scramblingMask } from "./voice-frame.js";

export const PROTECTED_BITS = 47;

export interface CorrectedFrame {
  /** The nine octets in on-air order, with errors corrected. */
  frame: Uint8Array;
  /** `evidence`, `margin` and `errors` are defined in Reliability. */
  evidence: number;
  margin: number;
  errors: number;
}

/** In nats. If c0's best candidate leads by this much, c1 cannot reverse the ranking. */
const DECISIVE_MARGIN = 9;

const FRAME_ROWS = FRAME_BITS / 4;
const C0_POSITIONS = FRAME_INTERLEAVE.slice(0, 24);
const C1_POSITIONS = FRAME_INTERLEAVE.slice(24, PROTECTED_BITS);

const c0Decoder = new ExhaustiveDecoder(GOLAY_24_12);
const c1Decoder = new ExhaustiveDecoder(GOLAY_23_12);
const c0Soft = new Float32Array(24);
const c1Soft = new Float32Array(23);

interface GolayWords {
  c0: number;
  c1: number;
  discrepancy: number;
  margin: number;
}

/** c1 is scrambled by c0's message, so c1 can decide between c0's two best candidates. */
function decodeGolayWords(soft: SoftBits, offset: number): GolayWords {
  for (let k = 0; k < 24; k++) c0Soft[k] = soft[offset + C0_POSITIONS[k]];
  const { best, second, reliability: u0Reliability } = c0Decoder.decode(c0Soft);
  const decodeGivenU0 = (u0: number, discrepancy: number): GolayWords => {
    const mask = scramblingMask(u0);
    for (let k = 0; k < 23; k++) c1Soft[k] = soft[offset + C1_POSITIONS[k]] * (1 - 2 * ((mask >> (22 - k)) & 1));
    const u1 = c1Decoder.decode(c1Soft);
    const c1 = GOLAY_23_12.encode(u1.best) ^ mask;
    const { margin } = u1.reliability;
    return { c0: GOLAY_24_12.encode(u0), c1, discrepancy: discrepancy + u1.reliability.discrepancy, margin };
  };
  const first = decodeGivenU0(best, u0Reliability.discrepancy);
  if (u0Reliability.margin >= Math.min(DECISIVE_MARGIN, first.discrepancy - u0Reliability.discrepancy)) return first;
  const other = decodeGivenU0(second, u0Reliability.discrepancy + u0Reliability.margin);
  const better = other.discrepancy < first.discrepancy ? other : first;
  return { ...better, margin: Math.min(better.margin, Math.abs(other.discrepancy - first.discrepancy)) };
}

/** Flips the bits set in `errors`, the error pattern of the codeword that is sent at `positions`. */
function flipBits(frame: Uint8Array, errors: number, positions: Uint8Array): void {
  for (let rest = errors; rest !== 0; rest &= rest - 1) {
    const position = positions[positions.length - 1 - (31 - Math.clz32(rest & -rest))];
    frame[position >> 3] ^= 0x80 >> (position & 7);
  }
}

/** Corrects the frame whose 72 soft bits start at `offset`. */
export function correctVoiceFrame(soft: SoftBits, offset: number): CorrectedFrame {
  const frame = new Uint8Array(FRAME_OCTETS);
  let hardCost = 0;
  // The interleaver sends rows of four bits. The first two columns are protected, and the start of the third.
  for (let row = 0, at = offset; row < FRAME_ROWS; row++, at += 4) {
    const first = soft[at];
    const second = soft[at + 1];
    const third = soft[at + 2];
    const nibble = (+(first < 0) << 3) | (+(second < 0) << 2) | (+(third < 0) << 1) | +(soft[at + 3] < 0);
    frame[row >> 1] = (frame[row >> 1] << 4) | nibble;
    hardCost += hardDecisionCost(first) + hardDecisionCost(second);
    if (row < PROTECTED_BITS - 2 * FRAME_ROWS) hardCost += hardDecisionCost(third);
  }
  const { c0, c1 } = deinterleave(frame);
  const evidence = (PROTECTED_BITS - 24) * Math.LN2 - hardCost;
  if (GOLAY_24_12.syndrome(c0) === 0 && GOLAY_23_12.syndrome(c1 ^ scramblingMask(c0 >> 12)) === 0) {
    return { frame, evidence, margin: Infinity, errors: 0 };
  }
  const decoded = decodeGolayWords(soft, offset);
  flipBits(frame, c0 ^ decoded.c0, C0_POSITIONS);
  flipBits(frame, c1 ^ decoded.c1, C1_POSITIONS);
  const errors = weight(c0 ^ decoded.c0) + weight(c1 ^ decoded.c1);
  return { frame, evidence: evidence - decoded.discrepancy, margin: decoded.margin, errors };
}
