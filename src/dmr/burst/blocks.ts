/**
 * Encodes and decodes the 196 information bits of a data burst. The manual's page on the receiver explains the
 * acceptance thresholds.
 */
import { type Bits, concat, pack, type SoftBits, unpack } from "../../common/bits.js";
import { BPTC_196 } from "../fec/bptc.js";
import { reliabilityOf, toHardBits } from "../fec/likelihood.js";
import type { DecodedCodeword, SoftDecoder } from "../fec/product-code.js";
import { encodeTrellis, TrellisListDecoder } from "../fec/trellis.js";
import type { Integrity } from "../signals.js";
import { type BlockCheck, CHECKS, CONFIRMED_CHECKS, residueOf } from "./checks.js";
import { DataType } from "./data-types.js";
import { IDLE_PAYLOAD } from "./format.js";

export interface DecodedBlock {
  payload: Uint8Array;
  integrity: Integrity;
  restricted: boolean;
  /** False if further decoding might give a better result. */
  reliable: boolean;
  /** As in Reliability: the evidence that these bits are a block, and the lowest discrepancy of any codeword. */
  evidence: number;
  discrepancy: number;
  errors: number;
  /** The check failed, although R(2) is 0 and the FEC result is reliable enough alone. */
  clean?: boolean;
}

/** A check mask that a site uses in place of the standard's. */
export interface ForeignMask {
  dataType: number;
  mask: number;
}

export interface BlockContext {
  /** The last data header announced blocks with a CRC-9. */
  confirmed: boolean;
  /** The site uses restricted access, which alters the checks, so they cannot help to choose a codeword. */
  restricted: boolean;
  foreignMasks?: readonly ForeignMask[];
}

// Evidence, margins and tolerances are in nats.
const MIN_EVIDENCE = 12;
const MIN_MARGIN = 6;
/** With this much evidence, counting the check bits, the BPTC result is accepted without joint decoding. */
const MIN_CHECKED_EVIDENCE = 18;
/**
 * Joint decoding of the BPTC and the check always finds a word that passes the check. False accepts fall by a factor of
 * e for each 1.4 of score.
 */
const MIN_JOINT = { evidence: 8, margin: 6, score: 21 };
/** Stricter, because a restricted-access block has no usable check. */
const MIN_RAS = { evidence: 20, margin: 14, sum: 44 };
/** Subtracted from the log odds that a check provides, in case the sender did not send a valid check. */
const CHECK_PENALTY = 3;
/** How far a soft-combined word's discrepancy on this burst alone may exceed that of the best word. */
const REPEAT_TOLERANCE = 24;
/**
 * The minimum probability of a trellis path for its CRC-9 to select it (`selected`), and for the block to count as
 * checked without the packet's CRC-32 (`trusted`).
 */
const MIN_PATH_PROBABILITY = { selected: 0.02, trusted: 0.25 };

const RESERVED_BITS = 3;
const RATE_ONE_SPLIT = 96;

export function encodeBlock(dataType: number, payload: Uint8Array, restricted = false): Bits {
  if (dataType === DataType.rateThreeQuarters) return encodeTrellis(payload);
  const bits = unpack(payload);
  if (dataType === DataType.rateOne)
    return concat(bits.subarray(0, RATE_ONE_SPLIT), [0, 0, 0, 0], bits.subarray(RATE_ONE_SPLIT));
  return BPTC_196.encode(concat([Number(restricted), 0, 0], bits));
}

const IDLE_CODEWORD = encodeBlock(DataType.idle, IDLE_PAYLOAD);

const jointDecoders = new Map<BlockCheck, SoftDecoder>();

function decodeJointly(soft: SoftBits, check: BlockCheck): DecodedCodeword {
  const decoder =
    jointDecoders.get(check) ??
    BPTC_196.subcodeDecoder(96 - check.bits, (content) => concat([0, 0, 0], unpack(check.encode(content))));
  jointDecoders.set(check, decoder);
  return decoder(soft);
}

function meetsJointThresholds({ evidence, margin }: DecodedCodeword): boolean {
  const score = evidence + margin / 2;
  return evidence >= MIN_JOINT.evidence && margin >= MIN_JOINT.margin && score >= MIN_JOINT.score;
}

function meetsRasThresholds({ evidence, margin }: DecodedCodeword): boolean {
  return evidence >= MIN_RAS.evidence && margin >= MIN_RAS.margin && evidence + margin >= MIN_RAS.sum;
}

function payloadOf({ message }: DecodedCodeword): Uint8Array {
  const payload = new Uint8Array(12);
  for (let n = 0; n < 96; n++) payload[n >> 3] = (payload[n >> 3] << 1) | message[RESERVED_BITS + n];
  return payload;
}

function decodeBptc(dataType: number, soft: SoftBits, context: BlockContext): DecodedBlock {
  const bptc = BPTC_196.decode(soft);
  const { evidence, discrepancy, errors } = bptc;
  const restricted = bptc.message[0] === 1;
  const block: DecodedBlock = {
    payload: payloadOf(bptc),
    integrity: "crc",
    restricted,
    reliable: true,
    evidence,
    discrepancy,
    errors,
  };
  const requiredCheck = CHECKS[dataType];
  const check = requiredCheck ?? CONFIRMED_CHECKS[dataType];
  const checkLogOdds = (check?.bits ?? 0) * Math.LN2;
  if (check?.passes(block.payload) && evidence + checkLogOdds >= MIN_CHECKED_EVIDENCE) {
    if (requiredCheck || bptc.margin + checkLogOdds >= 2 * MIN_MARGIN) return block;
  }
  const reliableAlone = requiredCheck !== undefined && meetsRasThresholds(bptc);
  // A site with a foreign mask does not use RAS, so there R(2) shows a miscorrection.
  if (reliableAlone && restricted && !context.foreignMasks?.length) return { ...block, integrity: "ras" };
  const isLikely = evidence >= MIN_EVIDENCE && bptc.margin >= MIN_MARGIN;
  const foreignMasks = context.foreignMasks?.filter((each) => each.dataType === dataType) ?? [];
  if (isLikely && !restricted && foreignMasks.some(({ mask }) => mask === residueOf(dataType, block.payload)))
    return block;
  const checkExpected = check && (requiredCheck || context.confirmed);
  // Joint decoding assumes the standard's mask. On a site with another, all that it can find is a wrong block.
  if (checkExpected && !context.restricted && foreignMasks.length === 0) {
    const joint = decodeJointly(soft, check);
    const fits = joint.discrepancy - discrepancy <= checkLogOdds - CHECK_PENALTY;
    if (fits && meetsJointThresholds(joint)) {
      return { ...block, payload: payloadOf(joint), restricted: false, evidence: joint.evidence, errors: joint.errors };
    }
  }
  const integrity = requiredCheck ? "failed" : "fec";
  return { ...block, integrity, reliable: !checkExpected && isLikely, clean: reliableAlone && !restricted };
}

function decodeTrellis(soft: SoftBits, check: BlockCheck, { confirmed, restricted }: BlockContext): DecodedBlock {
  const decoding = new TrellisListDecoder(soft);
  let mostLikely: DecodedBlock | undefined;
  for (const { payload, probability } of decoding.paths(confirmed && !restricted ? MIN_PATH_PROBABILITY.selected : 1)) {
    const { discrepancy, errors } = reliabilityOf(soft, 0, encodeTrellis(payload), 0);
    const block = { payload, restricted: false, evidence: decoding.evidence, discrepancy, errors };
    if (probability >= MIN_PATH_PROBABILITY.selected && check.passes(payload)) {
      const reliable = probability >= MIN_PATH_PROBABILITY.trusted;
      return { ...block, integrity: reliable ? "crc" : "fec", reliable };
    }
    mostLikely ??= { ...block, integrity: "fec", reliable: !confirmed && probability > 0.99 };
  }
  return mostLikely as DecodedBlock;
}

function decodeUncoded(soft: SoftBits, check: BlockCheck, { confirmed }: BlockContext): DecodedBlock {
  const bits = toHardBits(soft);
  const payload = pack(concat(bits.subarray(0, RATE_ONE_SPLIT), bits.subarray(-RATE_ONE_SPLIT)));
  const passes = check.passes(payload);
  const reliable = passes || !confirmed;
  return {
    payload,
    integrity: passes ? "crc" : "fec",
    restricted: false,
    reliable,
    evidence: 0,
    discrepancy: 0,
    errors: 0,
  };
}

export function decodeBlock(dataType: number, soft: SoftBits, context: BlockContext): DecodedBlock {
  if (dataType === DataType.idle) {
    const { evidence, discrepancy, errors } = reliabilityOf(soft, 0, IDLE_CODEWORD, 0);
    if (evidence >= MIN_EVIDENCE) {
      return {
        payload: IDLE_PAYLOAD,
        integrity: "fec",
        restricted: false,
        reliable: true,
        evidence,
        discrepancy,
        errors,
      };
    }
  }
  const check = CONFIRMED_CHECKS[dataType];
  if (check && dataType === DataType.rateThreeQuarters) return decodeTrellis(soft, check, context);
  if (check && dataType === DataType.rateOne) return decodeUncoded(soft, check, context);
  return decodeBptc(dataType, soft, context);
}

/**
 * Decodes an unreliable `block` again from `sum`, its `soft` bits added to those of earlier bursts. The result must
 * also fit this burst alone, or a message that only resembles an earlier one would be mistaken for it.
 */
export function decodeCombined(
  dataType: number,
  soft: SoftBits,
  sum: SoftBits,
  block: DecodedBlock,
  context: BlockContext,
): DecodedBlock {
  const repeat = decodeBlock(dataType, sum, context);
  if (repeat.integrity !== "crc" && repeat.integrity !== "ras") return block;
  const alone = reliabilityOf(soft, 0, encodeBlock(dataType, repeat.payload, repeat.restricted), 0);
  const fits = alone.discrepancy - block.discrepancy <= REPEAT_TOLERANCE && alone.evidence >= 2 * MIN_EVIDENCE;
  return fits ? { ...repeat, evidence: alone.evidence, errors: alone.errors } : block;
}
