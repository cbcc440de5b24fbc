/** Decodes one burst's soft bits, and reports the evidence for the result. Keeps no state between bursts. */
import { bitsOf, type SoftBits } from "../../common/bits.js";
import { GOLAY_20_8, QR_16_7 } from "../fec/cyclic.js";
import { type DecodedField, FieldDecoder } from "../fec/field-decoder.js";
import { evidenceOfPair, gatherSoftBits, type Reliability } from "../fec/likelihood.js";
import { correctVoiceFrames, ERASURE_FRAME, PROTECTED_BITS } from "../fec/voice-frame.js";
import type { SyncName, SyncPair } from "../phy/sync-words.js";
import { type BlockContext, type DecodedBlock, decodeBlock } from "./blocks.js";
import { DataType } from "./data-types.js";
import { CENTRE, EMB, INFO, SLOT_TYPE } from "./format.js";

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

const slotTypeDecoder = new FieldDecoder(GOLAY_20_8, SLOT_TYPE);
const embDecoder = new FieldDecoder(QR_16_7, EMB);
const info = new Float32Array(INFO.length);

const COLOUR_CODE_PRIORS = Array.from({ length: 16 }, (_, colourCode) =>
  Float32Array.from(bitsOf(colourCode, 4), (bit) => (bit ? -COLOUR_CODE_PRIOR : COLOUR_CODE_PRIOR)),
);

const priorsOf = (colourCode: number | null): SoftBits | undefined =>
  colourCode === null ? undefined : COLOUR_CODE_PRIORS[colourCode];

export function readEmb(bits: SoftBits, colourCode: number | null, decoder = embDecoder): ColourCodeField {
  const field = decoder.decode(bits, priorsOf(colourCode));
  return { colourCode: field.message >> 3, rest: field.message & 7, reliability: field };
}

/** The PI bit of an EMB. */
export const hasReverseChannelFlag = (codeField: ColourCodeField): boolean => (codeField.rest & 4) !== 0;

export const infoBitsOf = (bits: SoftBits): SoftBits => gatherSoftBits(bits, INFO, info);

export const totalEvidence = (decoded: DecodedBurst): number => decoded.syncEvidence + decoded.evidence;

/** `sync` is the evidence for the sync word, or null if the burst has none. */
function readData(bits: SoftBits, sync: number | null, context: BurstContext): DecodedData | null {
  const best = slotTypeDecoder.decode(bits, priorsOf(context.colourCode));
  const syncEvidence = sync ?? 0;
  if (syncEvidence + best.evidence < FIELD_EVIDENCE_FLOOR) return null;
  const decodeAs = (fit: DecodedField): DecodedData => {
    const word = fit.message;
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
  const first = decodeAs(best);
  if (first.reliable || best.margin >= MIN_SLOT_TYPE_MARGIN) return first;
  // The slot type is unreliable. Use the second-best data type only if the block passes that type's masked check.
  const second = slotTypeDecoder.runnerUp();
  const other = (second.message & 15) === (best.message & 15) ? first : decodeAs(second);
  if (other.block.integrity === "crc") return other;
  return first.block.integrity === "ras" ? { ...first, block: { ...first.block, integrity: "failed" } } : first;
}

function readVoice(bits: SoftBits, sync: number | null, context: BurstContext): DecodedVoice {
  const codeField = sync === null ? readEmb(bits, context.colourCode) : null;
  const corrected = correctVoiceFrames(bits);
  const frames = [ERASURE_FRAME, ERASURE_FRAME, ERASURE_FRAME];
  let erasures = 0;
  let minFrameEvidence = Infinity;
  let evidence = codeField ? Math.max(codeField.reliability.evidence, FIELD_EVIDENCE_FLOOR) : 0;
  let bitErrors = codeField?.reliability.errors ?? 0;
  for (let n = 0; n < corrected.length; n++) {
    const each = corrected[n];
    if (each.evidence < MIN_VOICE_FRAME.evidence || each.margin < MIN_VOICE_FRAME.margin) erasures++;
    else frames[n] = each.frame;
    minFrameEvidence = Math.min(minFrameEvidence, each.evidence);
    evidence += Math.max(each.evidence, FIELD_EVIDENCE_FLOOR);
    bitErrors += each.errors;
  }
  return {
    kind: "voice",
    sync: sync === null ? null : context.sync.voice,
    codeField,
    frames,
    erasures,
    minFrameEvidence,
    syncEvidence: sync ?? 0,
    evidence,
    reliable: erasures === 0 && evidence >= RELIABLE_VOICE_EVIDENCE,
    checkedBits: frames.length * PROTECTED_BITS + (codeField ? EMB.length : 0),
    bitErrors,
  };
}

/** Null if the bits are clearly not a burst. */
export function readBurst(bits: SoftBits, context: BurstContext): DecodedBurst | null {
  const { first: dataSync, second: voiceSync } = evidenceOfPair(bits, CENTRE, context.sync.bits);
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
