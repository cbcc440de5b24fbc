/**
 * The Common Announcement Channel (CACH) of a base station (clause 6.3). It carries the slot number and the short LC.
 */
import { type Bits, bitsOf, concat, pack, type SoftBits } from "../../common/bits.js";
import { SHORT_LC_BPTC } from "../fec/bptc.js";
import { crc8 } from "../fec/crc.js";
import { HAMMING_7_4 } from "../fec/cyclic.js";
import { FieldDecoder } from "../fec/field-decoder.js";
import { reliabilityOf } from "../fec/likelihood.js";
import type { Slot } from "../signals.js";
import { CACH_PAYLOAD, FRAGMENT_LCSS, Lcss, TACT } from "./format.js";

const SHORT_LC_BITS = 28;
const FRAGMENTS = FRAGMENT_LCSS.length;

// In nats.
const MIN_SLOT_LOG_ODDS = 7;
/**
 * Limits on the slot's log odds and on each update: one bad CACH cannot flip an established slot number, but a few good
 * ones correct it after lost samples.
 */
const MAX_SLOT_LOG_ODDS = 24;
const MAX_LOG_ODDS_STEP = 10;
const MIN_SHORT_LC = { evidence: 12, margin: 7 };

const withCrc = (content: Bits): Bits => concat(content, bitsOf(crc8(pack(content), SHORT_LC_BITS), 8));

export function encodeShortLc(content: Bits): Bits {
  return SHORT_LC_BPTC.encode(withCrc(content));
}

export const NULL_SHORT_LC = encodeShortLc(new Uint8Array(SHORT_LC_BITS));

const decodeJointly = SHORT_LC_BPTC.subcodeDecoder(SHORT_LC_BITS, withCrc);

/** Returns the 28 bits in four octets, or null for an undecodable or null message. */
export function decodeShortLc(soft: SoftBits): Uint8Array | null {
  if (reliabilityOf(soft, 0, NULL_SHORT_LC, SHORT_LC_BITS).evidence >= MIN_SHORT_LC.evidence) return null;
  const { message, evidence, margin } = decodeJointly(soft);
  const accepted = evidence >= MIN_SHORT_LC.evidence && margin >= MIN_SHORT_LC.margin;
  return accepted && message.includes(1) ? pack(message.subarray(0, SHORT_LC_BITS)) : null;
}

const tactDecoder = new FieldDecoder(HAMMING_7_4, TACT);
const shortLc = new Float32Array(SHORT_LC_BPTC.length);

/** Reads one base station's CACHs. `slotCount` counts 30 ms slots from an arbitrary start. */
export class CachReader {
  /** The last CACH's AT bit. */
  inboundBusy = false;
  /** The log odds that an even `slotCount` is slot 1. */
  private slotLogOdds = 0;
  private readonly payloads = new Float32Array(SHORT_LC_BPTC.length);
  private lastCount = -Infinity;

  slotAt(slotCount: number): Slot | null {
    if (Math.abs(this.slotLogOdds) < MIN_SLOT_LOG_ODDS) return null;
    return this.slotLogOdds > 0 === (slotCount % 2 === 0) ? 1 : 2;
  }

  /** Returns the short LC that this CACH completes, if any. */
  read(cach: SoftBits, slotCount: number): Uint8Array | null {
    const { message: tact, margin, discrepancy } = tactDecoder.decode(cach);
    this.inboundBusy = (tact & 8) !== 0;
    const weight = Math.max(0, Math.min(margin - discrepancy, MAX_LOG_ODDS_STEP));
    const logOdds = this.slotLogOdds + (((tact >> 2) & 1) === slotCount % 2 ? weight : -weight);
    this.slotLogOdds = Math.max(-MAX_SLOT_LOG_ODDS, Math.min(logOdds, MAX_SLOT_LOG_ODDS));

    const { payloads } = this;
    const { length } = CACH_PAYLOAD;
    for (let count = Math.max(this.lastCount + 1, slotCount - FRAGMENTS + 1); count <= slotCount; count++) {
      const at = length * ((count + FRAGMENTS) % FRAGMENTS);
      for (let n = 0; n < length; n++) payloads[at + n] = count === slotCount ? cach[CACH_PAYLOAD[n]] : 0;
    }
    this.lastCount = slotCount;
    if ((tact & 3) !== Lcss.last) return null;
    const oldest = length * ((slotCount + 1) % FRAGMENTS);
    const wrap = shortLc.length - oldest;
    for (let n = 0; n < shortLc.length; n++) shortLc[n] = payloads[n < wrap ? oldest + n : n - wrap];
    return decodeShortLc(shortLc);
  }
}
