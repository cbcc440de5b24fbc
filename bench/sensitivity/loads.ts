/** What is sent in a trial, and how what arrives is counted. */
import { type Bits, concat, numberOf, toHex, unpack } from "../../src/common/bits.js";
import { decodeVoiceFrame, encodeVoiceFrame } from "../../src/fec/voice-frame.js";
import { dataBurst } from "../../src/link/bursts/build.js";
import { confirmedBlock, DataType, withCheck } from "../../src/link/data-types.js";
import type { LinkSignal } from "../../src/link/signals.js";
import { BASE_SYNC } from "../../src/phy/sync-words.js";
import { voiceLinkControl } from "../../src/services/calls/link-control.js";
import type { Random } from "../../src/simulator/random.js";
import { voiceCall } from "../../src/simulator/stations.js";

export const SENDER = { sync: BASE_SYNC, colourCode: 7 };

export interface Load {
  /** About `count` bursts for one slot, and the units in them. */
  make(count: number, random: Random): { bursts: Bits[]; sent: string[] };
  /** The units that the receiver vouches for. */
  heard(signal: LinkSignal): string[];
}

const times = <Item>(count: number, make: (n: number) => Item): Item[] =>
  Array.from({ length: count }, (_, n) => make(n));

const blocksOf =
  (dataType: number, ...integrities: string[]) =>
  (signal: LinkSignal): string[] =>
    signal.kind === "data" && signal.dataType === dataType && integrities.includes(signal.integrity)
      ? [toHex(signal.payload)]
      : [];

function controlBlocks(payloadOf: (random: Random) => Uint8Array, restricted = false, repeats = 1): Load {
  return {
    make(count, random) {
      const payloads = times(count / repeats, () => payloadOf(random)).flatMap((payload) =>
        times(repeats, () => payload),
      );
      const bursts = payloads.map((payload) => dataBurst(SENDER, DataType.csbk, payload, { restricted }));
      return { bursts, sent: payloads.map(toHex) };
    },
    heard: blocksOf(DataType.csbk, "crc", "ras"),
  };
}

const preamble = (random: Random): Uint8Array => withCheck(DataType.csbk, concat([0xbd, 0, 0x80, 0], random.octets(6)));

export const CSBK = controlBlocks(preamble);
export const REPEATED_CSBK = controlBlocks(preamble, false, 4);
export const RAS_CSBK = controlBlocks((random) => concat([0xbd, 0, 0x80, 0], random.octets(8)), true);

/** The 24 bits under a frame's Golay words. */
const protectedBits = (frame: Uint8Array): string => String(numberOf(decodeVoiceFrame(frame).bits.subarray(0, 24)));

export const VOICE: Load = {
  make(count, random) {
    // A first bit of 0 keeps clear of the erasure frame.
    const frames = times(18 * Math.ceil(count / 6), () => encodeVoiceFrame(concat([0], unpack(random.octets(6)))));
    const linkControl = voiceLinkControl({ source: 1001, destination: 91, group: true });
    return { bursts: voiceCall(SENDER, { linkControl, frames }), sent: frames.map(protectedBits) };
  },
  heard: (signal) =>
    signal.kind === "voice" ? signal.frames.map(protectedBits).filter((bits) => Number(bits) < 2 ** 23) : [],
};

function trellisBlocks(confirmed: boolean): Load {
  const { dataHeader, rateThreeQuarters } = DataType;
  const header = dataBurst(
    SENDER,
    dataHeader,
    withCheck(dataHeader, concat([confirmed ? 0x43 : 0x02], new Uint8Array(9))),
  );
  return {
    make(count, random) {
      const payloads = times(count, (n) => confirmedBlock(rateThreeQuarters, n % 128, random.octets(16)));
      const blocks = payloads.map((payload) => dataBurst(SENDER, rateThreeQuarters, payload));
      return { bursts: [header, header, header, ...blocks], sent: payloads.map(toHex) };
    },
    heard: blocksOf(rateThreeQuarters, "crc"),
  };
}

export const RATE_THREE_QUARTERS = trellisBlocks(true);
/** The header announces no CRC-9, so only the likeliest path is tried. */
export const RATE_THREE_QUARTERS_UNLISTED = trellisBlocks(false);
