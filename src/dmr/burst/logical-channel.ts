import type { SoftBits } from "../../common/bits.js";
import { gatherSoftBits } from "../fec/likelihood.js";
import {
  FRAME_SECONDS,
  MAX_FADE_SECONDS,
  type ReceivedSignal,
  type ReceiveInfo,
  type SignalQuality,
} from "../signals.js";
import { hasConfirmedBlocks } from "./checks.js";
import { DataType } from "./data-types.js";
import { decodeReverseChannel, decodeSingleBurst, EmbeddedLcReader } from "./embedded.js";
import { EMBEDDED, FRAGMENT_LCSS, Lcss, SUPERFRAME_BURSTS } from "./format.js";
import {
  type ColourCodeField,
  type DecodedBurst,
  type DecodedData,
  type DecodedVoice,
  hasReverseChannelFlag,
  readEmb,
} from "./read.js";
import { SoftVoice } from "./soft-voice.js";

/** Measurements and flags that accompany a burst's bits. */
export interface BurstMetrics {
  snr: number | null;
  frequencyError: number | null;
  inverted: boolean;
  inboundBusy: boolean | null;
}

/** In nats. An EMB with this margin overrides the superframe position predicted from timing. */
const MIN_EMB_MARGIN = 9;
const LAST_FRAGMENT = FRAGMENT_LCSS.length - 1;
const BURST_F = SUPERFRAME_BURSTS - 1;
/** Bursts F to B. On an outbound channel, any of them may be the one without LC (clause 7.1.3.1). */
const SINGLE_POSITIONS = [5, 4, 3, 2, 1];
const TIMING_TOLERANCE_FRAMES = 0.1;

/** The LC fragment in the burst at `position`, if the burst at `singlePosition` has none. */
const fragmentAt = (position: number, singlePosition: number): number => position - (position > singlePosition ? 2 : 1);

function lcssAt(position: number, singlePosition: number): number | undefined {
  return position === singlePosition ? Lcss.single : FRAGMENT_LCSS[fragmentAt(position, singlePosition)];
}

const field = new Float32Array(EMBEDDED.length);

/** Turns the bursts of one logical channel into signals, and tracks the position in the superframe. */
export class LogicalChannelReader {
  /** The blocks that follow have serial numbers and a CRC-9. */
  confirmed = false;
  readonly softVoice = new SoftVoice();
  private readonly embeddedLc = new EmbeddedLcReader();
  private position = 0;
  /** The burst that holds the null message, a single-burst word or the Reverse Channel. It is fixed within a call. */
  private singlePosition = BURST_F;
  private lastVoiceTime = -Infinity;
  private lastSyncTime = -Infinity;

  constructor(private readonly emit: (signal: ReceivedSignal) => void) {}

  expectsVoice(time: number): boolean {
    return time - this.lastVoiceTime < MAX_FADE_SECONDS;
  }

  read(decoded: DecodedBurst, bits: SoftBits, heard: ReceiveInfo, metrics: BurstMetrics): void {
    if (decoded.kind === "data") this.readData(decoded, bits, heard, metrics);
    else this.readVoice(decoded, bits, heard, metrics);
  }

  private readData(decoded: DecodedData, bits: SoftBits, heard: ReceiveInfo, metrics: BurstMetrics): void {
    const { time, logicalChannel, colourCode, origin } = heard;
    const { sync, codeField, block } = decoded;
    const { payload, integrity, restricted } = block;
    const { inboundBusy } = metrics;
    const quality = qualityOf(decoded, metrics);
    const dataType = codeField.rest;
    this.emit({
      kind: "data",
      time,
      logicalChannel,
      colourCode,
      origin,
      sync,
      inboundBusy,
      quality,
      dataType,
      payload,
      integrity,
      restricted,
    });
    if (sync === null && hasReverseChannelFlag(readEmb(bits, colourCode))) this.readReverseChannel(bits, heard);
    if (integrity !== "crc" && integrity !== "ras") return;
    if (dataType === DataType.dataHeader) this.confirmed = hasConfirmedBlocks(payload) ?? this.confirmed;
    if (dataType === DataType.voiceHeader || dataType === DataType.terminator) {
      this.embeddedLc.endCall();
      this.softVoice.endCall();
      // Burst A follows a header, so the header counts as burst F.
      this.position = BURST_F;
      this.singlePosition = BURST_F;
      this.lastSyncTime = -Infinity;
      this.lastVoiceTime = dataType === DataType.voiceHeader ? time : -Infinity;
    }
  }

  private readVoice(decoded: DecodedVoice, bits: SoftBits, heard: ReceiveInfo, metrics: BurstMetrics): void {
    const { time, logicalChannel, colourCode, origin } = heard;
    const { sync, codeField, frames, erasures } = decoded;
    const { inboundBusy } = metrics;
    if (codeField === null) this.lastSyncTime = time;
    else this.locateSingleBurst(codeField, time);
    const position = this.superframePosition(decoded, time);
    if (position <= this.position || time - this.lastVoiceTime > (position - this.position + 0.6) * FRAME_SECONDS) {
      this.embeddedLc.beginSuperframe();
    }
    this.position = position;
    this.lastVoiceTime = time;
    const quality = qualityOf(decoded, metrics);
    this.emit({
      kind: "voice",
      time,
      logicalChannel,
      colourCode,
      origin,
      sync,
      inboundBusy,
      quality,
      position,
      frames,
      erasures,
      soft: this.softVoice.take(decoded, bits, time),
    });
    if (codeField === null || position === 0) return;

    if (hasReverseChannelFlag(codeField) && this.readReverseChannel(bits, heard)) return;
    if (position === this.singlePosition) {
      const word = decodeSingleBurst(gatherSoftBits(bits, EMBEDDED, field));
      if (word) this.emit({ kind: "singleBurst", ...heard, word });
      return;
    }
    const fragment = fragmentAt(position, this.singlePosition);
    this.embeddedLc.add(fragment, bits);
    const payload = fragment === LAST_FRAGMENT ? this.embeddedLc.read(time) : null;
    if (payload) this.emit({ kind: "embeddedLc", time, logicalChannel, colourCode, origin, payload });
  }

  private readReverseChannel(bits: SoftBits, heard: ReceiveInfo): boolean {
    const found = decodeReverseChannel(gatherSoftBits(bits, EMBEDDED, field));
    if (found) this.emit({ kind: "reverseChannel", ...heard, command: found.command, standalone: false });
    return found !== null;
  }

  /** Moves `singlePosition` if a clear LCSS contradicts it, in a burst whose position is certain from the voice sync. */
  private locateSingleBurst({ rest, reliability }: ColourCodeField, time: number): void {
    const frames = (time - this.lastSyncTime) / FRAME_SECONDS;
    const position = Math.round(frames);
    const isCertain = position <= BURST_F && Math.abs(frames - position) < TIMING_TOLERANCE_FRAMES;
    if (!isCertain || reliability.margin < MIN_EMB_MARGIN) return;
    const fits = (singlePosition: number): boolean => lcssAt(position, singlePosition) === (rest & 3);
    if (!fits(this.singlePosition)) this.singlePosition = SINGLE_POSITIONS.find(fits) ?? this.singlePosition;
  }

  /**
   * The burst's position in the superframe. Predicted from the elapsed frames, unless its sync or EMB clearly differs.
   */
  private superframePosition({ codeField }: DecodedVoice, time: number): number {
    if (codeField === null) return 0;
    const inCall = this.expectsVoice(time);
    const frames = Math.max(1, Math.round((time - this.lastVoiceTime) / FRAME_SECONDS));
    const predicted = inCall ? (this.position + frames) % SUPERFRAME_BURSTS : 0;
    if (inCall && codeField.reliability.margin < MIN_EMB_MARGIN) return predicted;
    const lcss = codeField.rest & 3;
    // A repeater with no LC to send marks bursts B to E as single fragments too.
    if (lcss === Lcss.single) return predicted || this.singlePosition;
    const fits = (position: number): boolean => lcssAt(position, this.singlePosition) === lcss;
    return fits(predicted) ? predicted : (SINGLE_POSITIONS.findLast(fits) ?? predicted);
  }
}

function qualityOf(
  { checkedBits, bitErrors }: DecodedBurst,
  { snr, frequencyError, inverted }: BurstMetrics,
): SignalQuality {
  return { snr, frequencyError, inverted, checkedBits, bitErrors };
}
