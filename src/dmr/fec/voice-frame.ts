/** The FEC layer of a 72-bit vocoder frame (TIA-102.BABA-1): two Golay codewords and 25 unprotected bits. */
import { type Bits, bitsOf, concat, numberOf, pack } from "../../common/bits.js";
import { GOLAY_23_12, GOLAY_24_12, weight } from "./cyclic.js";

export const FRAME_BITS = 72;
export const FRAME_OCTETS = FRAME_BITS / 8;

/** The vocoder takes a frame's LLRs as signed octets, in these units. */
export const SOFT_STEPS_PER_NAT = 8;

/** The transmit position of each bit of c0 (24 bits), c1 (23), c2 (11) and c3 (14), in that order. */
export const FRAME_INTERLEAVE = Uint8Array.from({ length: FRAME_BITS }, (_, k) => 4 * (k % 18) + Math.floor(k / 18));

const SCRAMBLING_MASKS = new Uint32Array(4096);

/** The pseudo-random mask that is XORed onto c1. It is seeded by c0's message, so a wrong c0 also corrupts c1. */
export function scramblingMask(u0: number): number {
  if (SCRAMBLING_MASKS[u0]) return SCRAMBLING_MASKS[u0];
  let mask = 0;
  for (let n = 0, state = 16 * u0; n < 23; n++) {
    state = (173 * state + 13849) & 0xffff;
    mask = (mask << 1) | (state >> 15);
  }
  SCRAMBLING_MASKS[u0] = mask;
  return mask;
}

/** Encodes the vocoder's 49 bits as the nine on-air octets. */
export function encodeVoiceFrame(bits: Bits): Uint8Array {
  const u0 = numberOf(bits.subarray(0, 12));
  const c1 = GOLAY_23_12.encode(numberOf(bits.subarray(12, 24))) ^ scramblingMask(u0);
  const words = concat(bitsOf(GOLAY_24_12.encode(u0), 24), bitsOf(c1, 23), bits.subarray(24));
  const frame = new Uint8Array(FRAME_BITS);
  for (let k = 0; k < FRAME_BITS; k++) frame[FRAME_INTERLEAVE[k]] = words[k];
  return pack(frame);
}

/** Golay(23,12) is a perfect code: each syndrome maps to exactly one pattern of up to three errors. */
const ERRORS_BY_SYNDROME = new Uint32Array(2048);
for (let a = 0; a < 23; a++) {
  for (let b = a; b < 23; b++) {
    for (let c = b; c < 23; c++) {
      const pattern = (1 << a) | (1 << b) | (1 << c);
      ERRORS_BY_SYNDROME[GOLAY_23_12.syndrome(pattern)] = pattern;
    }
  }
}

function decodeGolay(word: number): number {
  return GOLAY_23_12.messageOf(word ^ ERRORS_BY_SYNDROME[GOLAY_23_12.syndrome(word)]);
}

/** By octet: its two bits of each of the interleaver's four columns, with a column in each octet of the value. */
const COLUMN_BITS = new Int32Array(256).map((_, octet) => {
  let columns = 0;
  for (let column = 3; column >= 0; column--)
    columns = (columns << 8) | ((octet >> (3 + column)) & 2) | ((octet >> column) & 1);
  return columns;
});

/** Eight bits of each column, from four octets. */
const columnsAt = (frame: Uint8Array, at: number): number =>
  (COLUMN_BITS[frame[at]] << 6) |
  (COLUMN_BITS[frame[at + 1]] << 4) |
  (COLUMN_BITS[frame[at + 2]] << 2) |
  COLUMN_BITS[frame[at + 3]];

/** A column's 18 bits, given the three parts that hold them. */
const joinColumn = (head: number, middle: number, tail: number, shift: number): number =>
  (((head >> shift) & 255) << 10) | (((middle >> shift) & 255) << 2) | ((tail >> shift) & 3);

/** The two codewords as received, c1 still scrambled, and the 25 unprotected bits. */
export function deinterleave(frame: Uint8Array): { c0: number; c1: number; lower: number } {
  const head = columnsAt(frame, 0);
  const middle = columnsAt(frame, 4);
  const tail = COLUMN_BITS[frame[8]];
  const second = joinColumn(head, middle, tail, 16);
  const third = joinColumn(head, middle, tail, 8);
  return {
    c0: (joinColumn(head, middle, tail, 24) << 6) | (second >> 12),
    c1: ((second & 0xfff) << 11) | (third >> 7),
    lower: ((third & 0x7f) << 18) | joinColumn(head, middle, tail, 0),
  };
}

/** The vocoder's 49 bits as two numbers, which is much faster than an array of bits. */
export interface VoiceFrameWords {
  /** The 24 bits that the FEC protects. */
  upper: number;
  /** The other 25. */
  lower: number;
  /** Bits corrected. A count of 4 in c0 means uncorrectable. */
  c0Errors: number;
  c1Errors: number;
}

/** Hard-decision decoding, for frames without soft bits. */
export function decodeVoiceWords(frame: Uint8Array): VoiceFrameWords {
  const words = deinterleave(frame);
  const { c0, lower } = words;
  const u0 = decodeGolay(c0 >> 1);
  const c1 = words.c1 ^ scramblingMask(u0);
  const u1 = decodeGolay(c1);
  return {
    upper: (u0 << 12) | u1,
    lower,
    c0Errors: weight(c0 ^ GOLAY_24_12.encode(u0)),
    c1Errors: weight(c1 ^ GOLAY_23_12.encode(u1)),
  };
}

export interface VoiceFrameContent {
  /** The vocoder's 49 bits. */
  bits: Bits;
  /** Bits corrected in c0 and in c1. */
  errors: [number, number];
}

export function decodeVoiceFrame(frame: Uint8Array): VoiceFrameContent {
  const { upper, lower, c0Errors, c1Errors } = decodeVoiceWords(frame);
  return { bits: concat(bitsOf(upper, 24), bitsOf(lower, 25)), errors: [c0Errors, c1Errors] };
}

/** A frame with pitch index 120 (erasure), which makes any vocoder apply error concealment. */
export const ERASURE_FRAME = encodeVoiceFrame(concat([1, 1, 1, 1], new Uint8Array(45)));
