/**
 * The body of a Capacity Plus channel status, which spans as many CSBKs as it needs. Each section is a bitmap of eight
 * logical slot numbers (LSNs), lowest first, followed by a destination for each bit that is set.
 */
import { concat, readBits } from "../../../common/bits.js";

export type ActiveCall = { lsn: number; destination: number; group: boolean };

export const SECTIONS = [
  { firstLsn: 1, group: true, octets: 1 },
  { firstLsn: 9, group: true, octets: 1 },
  { firstLsn: 1, group: false, octets: 2 },
];

/** A bit in the flag octet that precedes the section of private and data calls. */
export const PRIVATE_CALLS_FOLLOW = 0x80;
export const BODY_START = 3;
export const BODY_OCTETS = 7;

export const lsnsOf = (firstLsn: number) =>
  Array.from({ length: 8 }, (_, n) => ({ lsn: firstLsn + n, bit: 0x80 >> n }));

/** A call whose destination lies beyond the last segment is left out. */
export function readActiveCalls(segments: readonly Uint8Array[]): ActiveCall[] {
  const body = concat(...segments.map((payload) => payload.subarray(BODY_START, BODY_START + BODY_OCTETS)));
  const calls: ActiveCall[] = [];
  let at = 0;
  for (const { firstLsn, group, octets } of SECTIONS) {
    if (!group && !(body[at++] & PRIVATE_CALLS_FOLLOW)) break;
    const bitmap = body[at++];
    if (!bitmap) continue;
    for (const { lsn } of lsnsOf(firstLsn).filter(({ bit }) => bitmap & bit)) {
      if (at + octets > body.length) return calls;
      calls.push({ lsn, destination: readBits(body, 8 * at, 8 * octets), group });
      at += octets;
    }
  }
  return calls;
}
