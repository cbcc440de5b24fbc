/** Decodes one burst's soft bits, and reports the evidence for the result. Keeps no state between bursts. */
import type { SoftBits } from "../../common/bits.js";
import { GOLAY_20_8, QR_16_7 } from "../fec/cyclic.js";
import { ExhaustiveDecoder } from "../fec/exhaustive.js";
import { evidenceOfPair, gatherSoftBits, type Reliability } from "../fec/likelihood.js";
import { correctVoiceFrame, PROTECTED_BITS } from "../fec/soft-voice-frame.js";
import { ERASURE_FRAME, FRAME_BITS } from "../fec/voice-frame.js";
import { SYNC_BITS, type SyncName, type SyncPair } from "../phy/sync-words.js";
import { type BlockContext, type DecodedBlock, decodeBlock } from "./blocks.js";
import { DataType } from "./data-types.js";
import { BURST_BITS, CENTRE, EMB, INFO, SLOT_TYPE, VOICE } from "./format.js";

/** What is already known when a burst is decoded. */
export interface BurstContext extends BlockContext {
  sync: SyncPair;
  colourCode: number | null;
  /** No burst of this transmitter has been accepted yet; only its sync word has been detected. */
  newTransmitter: boolean;
}

/** A decoded slot type or EMB field. Both begin with the colour code. */
export interface ColourCodeField {
  colourCode: number;
  /** The bits after the colour code: the data type in a slot type, or PI and LCSS in an EMB. */
  rest: number;
  reliability: Reliability;
}

interface DecodedCommon {
  sync: SyncName | null;
  /** Null in voice burst A. */
  codeField: ColourCodeField | null;
  /** Evidence, as in Reliability, from the sync word and from the rest of the burst. */
  syncEvidence: number;
  evidence: number;
  /** False if further decoding might give a better result. */
  reliable: boolean;
  checkedBits: number;
  bitErrors: number;
}

export interface DecodedData extends DecodedCommon {
  kind: "data";
  codeField: ColourCodeField;
  block: DecodedBlock;
}

export interface DecodedVoice extends DecodedCommon {
  kind: "voice";
  frames: Uint8Array[];
  erasures: number;
  minFrameEvidence: number;
}

export type DecodedBurst = DecodedData | DecodedVoice;

// All in nats.
/** The prior added to each colour code bit, once the colour code is known. */
const COLOUR_CODE_PRIOR = 3;
/** The floor on one field's evidence, because a fade or a collision may destroy one field of a real burst. */
const FIELD_EVIDENCE_FLOOR = -3;
/** A voice frame below either limit is erased, because a wrong frame sounds much worse than a concealed one. */
const MIN_VOICE_FRAME = { evidence: -5, margin: 3 };
const RELIABLE_VOICE_EVIDENCE = 18;
const MIN_SYNC_EVIDENCE = 6;
const MIN_SLOT_TYPE_MARGIN = 7;

const slotTypeDecoder = new ExhaustiveDecoder(GOLAY_20_8);
const embDecoder = new ExhaustiveDecoder(QR_16_7);
const slotType = new Float32Array(SLOT_TYPE.length);
const emb = new Float32Array(EMB.length);
const info = new Float32Array(INFO.length);
const voiceBits = new Float32Array(BURST_BITS);

function addColourCodePrior(soft: SoftBits, colourCode: number | null): SoftBits {
  if (colourCode !== null)
    for (let n = 0; n < 4; n++) soft[n] += (colourCode >> (3 - n)) & 1 ? -COLOUR_CODE_PRIOR : COLOUR_CODE_PRIOR;
  return soft;
}

export function readEmb(bits: SoftBits, positions: Uint16Array, colourCode: number | null): ColourCodeField {
  const { best, reliability } = embDecoder.decode(addColourCodePrior(gatherSoftBits(bits, positions, emb), colourCode));
  return { colourCode: best >> 3, rest: best & 7, reliability };
}

/** The PI bit of an EMB. */
export const hasReverseChannelFlag = (codeField: ColourCodeField): boolean => (codeField.rest & 4) !== 0;

export const infoBitsOf = (bits: SoftBits): SoftBits => gatherSoftBits(bits, INFO, info);

export const totalEvidence = (decoded: DecodedBurst): number => decoded.syncEvidence + decoded.evidence;

/** `sync` is the evidence for the sync word, or null if the burst has none. */
function readData(bits: SoftBits, sync: number | null, context: BurstContext): DecodedData | null {
  const { best, second, reliability } = slotTypeDecoder.decode(
    addColourCodePrior(gatherSoftBits(bits, SLOT_TYPE, slotType), context.colourCode),
  );
  const syncEvidence = sync ?? 0;
  if (syncEvidence + reliability.evidence < FIELD_EVIDENCE_FLOOR) return null;
  const decodeAs = (word: number, fit: Reliability): DecodedData => {
    const block = decodeBlock(word & 15, infoBitsOf(bits), context);
    return {
      kind: "data",
      sync: sync === null ? null : context.sync.data,
      codeField: { colourCode: word >> 4, rest: word & 15, reliability: fit },
      block,
      syncEvidence,
      evidence: Math.max(fit.evidence, FIELD_EVIDENCE_FLOOR) + Math.max(block.evidence, FIELD_EVIDENCE_FLOOR),
      reliable: block.reliable && (block.integrity === "crc" || fit.margin >= MIN_SLOT_TYPE_MARGIN),
      checkedBits:
        SLOT_TYPE.length + (block.integrity === "failed" || (word & 15) === DataType.rateOne ? 0 : INFO.length),
      bitErrors: fit.errors + (block.integrity === "failed" ? 0 : block.errors),
    };
  };
  const first = decodeAs(best, reliability);
  if (first.reliable || reliability.margin >= MIN_SLOT_TYPE_MARGIN) return first;
  // The slot type is unreliable. Use the second-best data type only if the block passes that type's masked check.
  const other =
    (second & 15) === (best & 15)
      ? first
      : decodeAs(second, slotTypeDecoder.reliabilityOfMessage(slotType, second, reliability.discrepancy));
  if (other.block.integrity === "crc") return other;
  return first.block.integrity === "ras" ? { ...first, block: { ...first.block, integrity: "failed" } } : first;
}

function readVoice(bits: SoftBits, sync: number | null, context: BurstContext): DecodedVoice {
  const codeField = sync === null ? readEmb(bits, EMB, context.colourCode) : null;
  const decoded: DecodedVoice = {
    kind: "voice",
    sync: sync === null ? null : context.sync.voice,
    codeField,
    frames: [],
    erasures: 0,
    minFrameEvidence: Infinity,
    syncEvidence: sync ?? 0,
    evidence: codeField ? Math.max(codeField.reliability.evidence, FIELD_EVIDENCE_FLOOR) : 0,
    reliable: false,
    checkedBits: codeField ? EMB.length : 0,
    bitErrors: codeField?.reliability.errors ?? 0,
  };
  // Remove the centre. Block copies avoid a table lookup for each bit.
  voiceBits.set(bits);
  voiceBits.copyWithin(CENTRE, BURST_BITS - CENTRE);
  for (let offset = 0; offset < VOICE.length; offset += FRAME_BITS) {
    const { frame, evidence, margin, errors } = correctVoiceFrame(voiceBits, offset);
    const erased = evidence < MIN_VOICE_FRAME.evidence || margin < MIN_VOICE_FRAME.margin;
    decoded.frames.push(erased ? ERASURE_FRAME : frame);
    decoded.erasures += Number(erased);
    decoded.minFrameEvidence = Math.min(decoded.minFrameEvidence, evidence);
    decoded.evidence += Math.max(evidence, FIELD_EVIDENCE_FLOOR);
    decoded.checkedBits += PROTECTED_BITS;
    decoded.bitErrors += errors;
  }
  decoded.reliable = decoded.erasures === 0 && decoded.evidence >= RELIABLE_VOICE_EVIDENCE;
  return decoded;
}

/** Null if the bits are clearly not a burst. */
export function readBurst(bits: SoftBits, context: BurstContext): DecodedBurst | null {
  const { data, voice } = context.sync;
  const [dataSync, voiceSync] = evidenceOfPair(bits, CENTRE, SYNC_BITS[data], SYNC_BITS[voice]);
  if (dataSync >= MIN_SYNC_EVIDENCE) return readData(bits, dataSync, context);
  if (voiceSync >= MIN_SYNC_EVIDENCE) return readVoice(bits, voiceSync, context);
  if (context.newTransmitter) return null;

  // The centre holds embedded signalling, or has faded.
  const asVoice = readVoice(bits, voiceSync > 0 ? voiceSync : null, context);
  if (asVoice.evidence >= RELIABLE_VOICE_EVIDENCE) return asVoice;
  const reverseChannelReplacesSync =
    asVoice.codeField !== null && hasReverseChannelFlag(asVoice.codeField) && dataSync < FIELD_EVIDENCE_FLOOR;
  const asData = readData(bits, reverseChannelReplacesSync ? null : dataSync, context);
  return asData && totalEvidence(asData) > totalEvidence(asVoice) ? asData : asVoice;
}
