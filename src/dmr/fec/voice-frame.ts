/** The FEC layer of a 72-bit vocoder frame (TIA-102.BABA-1): two Golay codewords and 25 unprotected bits. */
import { type Bits, bitsOf, concat, numberOf, pack, type SoftBits } from "../../common/bits.js";
import { kernels } from "../../native/kernels.js";
import { GOLAY_23_12, GOLAY_24_12 } from "./cyclic.js";

export const FRAME_BITS = 72;
export const FRAME_OCTETS = FRAME_BITS / 8;
export const PROTECTED_BITS = 47;
export const SPEECH_BITS = 49;

/** The vocoder takes a frame's LLRs as signed octets, in these units. */
export const SOFT_STEPS_PER_NAT = 8;

/** The transmit position of each bit of c0 (24 bits), c1 (23), c2 (11) and c3 (14), in that order. */
export const FRAME_INTERLEAVE = Uint8Array.from({ length: FRAME_BITS }, (_, k) => 4 * (k % 18) + Math.floor(k / 18));

export const voiceFrameCode = new kernels.VoiceFrameCode(GOLAY_24_12.words, GOLAY_23_12.words);
const { masks, results } = voiceFrameCode;

/** The pseudo-random mask that is XORed onto c1. It is seeded by c0's message, so a wrong c0 also corrupts c1. */
export const scramblingMask = (u0: number): number => masks[u0];

/** Encodes the vocoder's 49 bits as the nine on-air octets. */
export function encodeVoiceFrame(bits: Bits): Uint8Array {
  const u0 = numberOf(bits.subarray(0, 12));
  const c1 = GOLAY_23_12.encode(numberOf(bits.subarray(12, 24))) ^ scramblingMask(u0);
  const words = concat(bitsOf(GOLAY_24_12.encode(u0), 24), bitsOf(c1, 23), bits.subarray(24));
  const frame = new Uint8Array(FRAME_BITS);
  for (let k = 0; k < FRAME_BITS; k++) frame[FRAME_INTERLEAVE[k]] = words[k];
  return pack(frame);
}

export interface VoiceFrameContent {
  /** The vocoder's 49 bits. */
  bits: Bits;
  /** Bits corrected in c0 and in c1. A count of 4 in c0 means uncorrectable. */
  errors: [number, number];
}

/** Hard-decision decoding, for frames without soft bits. */
export function decodeVoiceFrame(frame: Uint8Array): VoiceFrameContent {
  voiceFrameCode.decode(frame);
  return { bits: bitsOf(results[0], SPEECH_BITS), errors: [results[1], results[2]] };
}

export interface CorrectedFrame {
  /** The nine octets in on-air order, with errors corrected. */
  frame: Uint8Array;
  /** `evidence`, `margin` and `errors` are defined in Reliability. */
  evidence: number;
  margin: number;
  errors: number;
}

const corrected = new Uint8Array(3 * FRAME_OCTETS);

function correctedFrame(index: number): CorrectedFrame {
  const frame = new Uint8Array(FRAME_OCTETS);
  for (let n = 0; n < FRAME_OCTETS; n++) frame[n] = corrected[FRAME_OCTETS * index + n];
  return { frame, evidence: results[3 * index], margin: results[3 * index + 1], errors: results[3 * index + 2] };
}

/** Soft decoding of the three frames that lie around a burst's centre. */
export function correctVoiceFrames(burst: SoftBits): CorrectedFrame[] {
  voiceFrameCode.correct(burst, corrected);
  return [correctedFrame(0), correctedFrame(1), correctedFrame(2)];
}

/** A frame with pitch index 120 (erasure), which makes any vocoder apply error concealment. */
export const ERASURE_FRAME = encodeVoiceFrame(concat([1, 1, 1, 1], new Uint8Array(45)));
