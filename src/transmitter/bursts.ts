/** A station's bursts as bits, placed on the sample clock. */
import type { StationSettings } from "../access/settings.js";
import type { Emission } from "../access/station.js";
import { concat, unpack } from "../common/bits.js";
import { burstOf, cach } from "../link/bursts/build.js";
import { encodeShortLc, NULL_SHORT_LC } from "../link/bursts/cach.js";
import type { Slot } from "../link/signals.js";
import type { TimedBits } from "../phy/modulate.js";
import { BURST_SYMBOLS, SYMBOL_RATE } from "../phy/symbols.js";
import { BASE_SYNC, MOBILE_SYNC, SYNC_PAIRS, type SyncPair } from "../phy/sync-words.js";

const SHORT_LC_BITS = 28;

function syncOf({ mode }: StationSettings, slot: Slot): SyncPair {
  if (mode === "tdma-direct") return SYNC_PAIRS.find((pair) => pair.slot === slot) as SyncPair;
  return mode === "base" ? BASE_SYNC : MOBILE_SYNC;
}

/** `at` is the time of the first symbol, and need not be whole. */
export function bitsToSend({ end, slot, content, cach: told }: Emission, settings: StationSettings): TimedBits {
  const burst = burstOf({ sync: syncOf(settings, slot), colourCode: settings.colourCode }, content);
  // A short burst lies in the middle of its slot.
  const at = end * SYMBOL_RATE - (BURST_SYMBOLS + burst.length / 2) / 2;
  if (!told) return { at, bits: burst };
  const shortLc = told.shortLc ? encodeShortLc(unpack(told.shortLc).subarray(0, SHORT_LC_BITS)) : NULL_SHORT_LC;
  const before = cach(told.slot, told.inboundBusy, shortLc, told.fragment);
  return { at: at - before.length / 2, bits: concat(before, burst) };
}
