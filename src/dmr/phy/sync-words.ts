/** The sync words of table 9.2, plus those of TDMA direct mode. */
import { type Bits, bitsOf, concat } from "../../common/bits.js";

const SYNC_WORDS = {
  bsVoice: 0x755fd7df75f7,
  bsData: 0xdff57d75df5d,
  msVoice: 0x7f7d5dd57dfd,
  msData: 0xd5d7f77fd757,
  direct1Voice: 0x5d577f7757ff,
  direct1Data: 0xf7fdd5ddfd55,
  direct2Voice: 0x7dffd5f55d5f,
  direct2Data: 0xd7557f5ff7f5,
  reverseChannel: 0x77d55f7dfd77,
  reserved: 0xdd7ff5d757dd,
} as const;

export type SyncName = keyof typeof SYNC_WORDS;

export const SYNC_BITS = Object.fromEntries(
  Object.entries(SYNC_WORDS).map(([name, word]) => [name, bitsOf(word, 48)]),
) as Record<SyncName, Bits>;

/** A transmitter uses one pair of sync words. Each is the other with inverted polarity, so one search finds both. */
export interface SyncPair {
  origin: "base" | "mobile" | "direct";
  voice: SyncName;
  data: SyncName;
  /** The timeslot that the sync word identifies. Only TDMA direct mode has one. */
  slot: 1 | 2 | null;
  /** The data word, then the voice word. */
  bits: Bits;
}

function syncPair(
  origin: SyncPair["origin"],
  voice: SyncName,
  data: SyncName,
  slot: SyncPair["slot"] = null,
): SyncPair {
  return { origin, voice, data, slot, bits: concat(SYNC_BITS[data], SYNC_BITS[voice]) };
}

export const BASE_SYNC = syncPair("base", "bsVoice", "bsData");
export const MOBILE_SYNC = syncPair("mobile", "msVoice", "msData");
export const REVERSE_CHANNEL_SYNC = syncPair("mobile", "reserved", "reverseChannel");

export const SYNC_PAIRS: readonly SyncPair[] = [
  BASE_SYNC,
  MOBILE_SYNC,
  syncPair("direct", "direct1Voice", "direct1Data", 1),
  syncPair("direct", "direct2Voice", "direct2Data", 2),
  REVERSE_CHANNEL_SYNC,
];
