/** Between a burst's 33 octets on a link and its content, which has no colour code or sync word. */
import { type Bits, numberOf, pack, type SoftBits, unpack } from "../../common/bits.js";
import { decodeBlock } from "../burst/blocks.js";
import { buildBurst, type DataContent } from "../burst/build.js";
import { decodeSingleBurst, EmbeddedLcReader } from "../burst/embedded.js";
import { CENTRE, EMBEDDED, SLOT_TYPE, VOICE } from "../burst/format.js";
import { hasReverseChannelFlag, infoBitsOf, readEmb } from "../burst/read.js";
import { gatherSoftBits, toSoftBits } from "../fec/likelihood.js";
import { FRAME_BITS } from "../fec/voice-frame.js";
import { BASE_SYNC, MOBILE_SYNC, SYNC_BITS, type SyncPair } from "../phy/sync-words.js";
import type { NetworkBurst } from "./network-burst.js";
import type { UplinkBurst } from "./uplink.js";

const softBitsOf = (burst: Uint8Array): SoftBits => toSoftBits(unpack(burst));

export function rebuild({ content, colourCode }: UplinkBurst, sync: SyncPair): Pick<NetworkBurst, "content" | "burst"> {
  return {
    content: content.kind === "data" ? { dataType: content.dataType } : { position: content.position },
    burst: pack(buildBurst({ sync, colourCode }, content)),
  };
}

/** Null if its check fails. */
export function readDataContent(burst: Uint8Array, dataType: number): DataContent | null {
  const context = { confirmed: false, restricted: false };
  const { payload, integrity, restricted } = decodeBlock(dataType, infoBitsOf(softBitsOf(burst)), context);
  return integrity === "failed" ? null : { kind: "data", dataType, payload, restricted };
}

/** As they came: the radio that plays them can make more of their errors than we can. */
export function readFrames(burst: Uint8Array): Uint8Array[] {
  const bits = unpack(burst);
  const speech = Uint8Array.from(VOICE, (at) => bits[at]);
  return [0, 1, 2].map((n) => pack(speech.subarray(n * FRAME_BITS, (n + 1) * FRAME_BITS)));
}

/** From bursts B to E, of which any may be missing. */
export function readEmbeddedLc(bursts: readonly (Uint8Array | undefined)[]): Uint8Array | null {
  const reader = new EmbeddedLcReader();
  for (const [fragment, burst] of bursts.entries()) if (burst) reader.add(fragment, softBitsOf(burst));
  return reader.read(0);
}

/** The word of a burst F. A Reverse Channel command is meant for a radio on another site, and counts as none. */
export function readSingleBurstWord(burst: Uint8Array): number {
  const bits = softBitsOf(burst);
  if (hasReverseChannelFlag(readEmb(bits, null))) return 0;
  return decodeSingleBurst(gatherSoftBits(bits, EMBEDDED, new Float32Array(EMBEDDED.length))) ?? 0;
}

function hasSync(bits: Bits, kind: "voice" | "data"): boolean {
  return [BASE_SYNC, MOBILE_SYNC].some((sync) => SYNC_BITS[sync[kind]].every((bit, n) => bits[CENTRE + n] === bit));
}

/** Of a burst without errors. */
export const hasVoiceSync = (bits: Bits): boolean => hasSync(bits, "voice");

/** Of a burst without errors. Null for a voice burst. */
export function readDataType(bits: Bits): number | null {
  return hasSync(bits, "data") ? numberOf(bits.subarray(SLOT_TYPE[4], SLOT_TYPE[8])) : null;
}
