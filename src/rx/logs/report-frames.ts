/** Reports a file of vocoder frames as a call. It has no bursts, so it has no slot and no colour code. */
import type { OperatorFunction } from "rxjs";
import { toHex } from "../../common/bits.js";
import { type OperatorState, operator } from "../../common/operator.js";
import { privacyOfHeader } from "../../dmr/calls/privacy.js";
import { FeatureSet } from "../../dmr/common-fields.js";
import { decodeVoiceFrame, ERASURE_FRAME, encodeVoiceFrame, PROTECTED_BITS } from "../../dmr/fec/voice-frame.js";
import { FRAME_SECONDS, MAX_FADE_SECONDS } from "../../dmr/signals.js";
import { SILENCE_FRAME, VOICE_FRAMES_PER_BURST } from "../../dmr/station/contents.js";
import type { CallEndEvent } from "../../events/calls.js";
import { streamTimeOf } from "../../events/stream-time.js";
import type { CallLabel, LoggedFrame } from "../../sdr/log-entry.js";
import { readDemand } from "../demand.js";
import type { ReceiverEvent, ReceiverSettings } from "../settings.js";

const UNLABELLED: CallLabel = { source: null, destination: null, group: null, encrypted: false };

/** A frame with more errors than these, in its first codeword or in all, is more likely wrong than right. */
const MAX_ERRORS = { first: 3, total: 5 };

function correct({ frame, errors: stated = 0 }: LoggedFrame): { frame: Uint8Array; errors: number } {
  const decoded = decodeVoiceFrame(frame);
  const [first, second] = decoded.errors;
  const errors = stated + first + second;
  const erased = first > MAX_ERRORS.first || errors > MAX_ERRORS.total;
  return { frame: erased ? ERASURE_FRAME : encodeVoiceFrame(decoded.bits), errors };
}

/** sdrtrunk numbers the algorithms as Motorola's PI header does. */
function privacyOf({ algorithm, keyId }: CallLabel) {
  if (algorithm === undefined) return keyId === undefined ? {} : { keyId };
  const header = Uint8Array.of(algorithm, FeatureSet.motorola, 0, 0, 0, 0, 0, 0, 0, 0);
  return { algorithm: privacyOfHeader(header).algorithm ?? algorithm, ...(keyId !== undefined && { keyId }) };
}

interface OpenCall {
  id: string;
  label: CallLabel;
  bursts: number;
  lostBursts: number;
  errors: number;
}

class FrameReporter implements OperatorState<LoggedFrame> {
  private frames: LoggedFrame[] = [];
  private call: OpenCall | null = null;
  /** The end of the speech so far. */
  private time = 0;

  constructor(
    private readonly settings: ReceiverSettings,
    private readonly emit: (event: ReceiverEvent) => void,
  ) {}

  next(frame: LoggedFrame): void {
    if (this.frames.push(frame) === VOICE_FRAMES_PER_BURST) this.reportBurst();
  }

  complete(): void {
    if (this.frames.length > 0) this.reportBurst();
    this.end("end-of-input");
  }

  private reportBurst(): void {
    const [{ time = this.time, call: label = UNLABELLED }] = this.frames;
    const corrected = this.frames.splice(0).map(correct);
    const gap = Math.max(0, Math.round((time - this.time) / FRAME_SECONDS));
    if (gap * FRAME_SECONDS > MAX_FADE_SECONDS) this.end("timeout");
    const lostBursts = this.call ? gap : 0;
    this.time += gap * FRAME_SECONDS;
    const call = this.call ?? this.start(label);
    const errors = corrected.reduce((sum, each) => sum + each.errors, 0);
    this.time += FRAME_SECONDS;
    call.bursts++;
    call.lostBursts += lostBursts;
    call.errors += errors;
    if (!readDemand(this.settings.wanted).voice) return;
    const frames = Array.from({ length: VOICE_FRAMES_PER_BURST }, (_, n) =>
      toHex(corrected[n]?.frame ?? SILENCE_FRAME),
    );
    const erasures = corrected.filter(({ frame }) => frame === ERASURE_FRAME).length;
    this.emit({ type: "voice", ...this.envelope(call), frames, errors, erasures, lostBursts });
  }

  private start(label: CallLabel): OpenCall {
    const id = `${this.settings.callIdPrefix}-${Math.round(1000 * this.time)}`;
    this.call = { id, label, bursts: 0, lostBursts: 0, errors: 0 };
    this.emit({ type: "call.start", ...this.callFields(this.call) });
    return this.call;
  }

  private end(reason: CallEndEvent["reason"]): void {
    const { call } = this;
    if (!call) return;
    const { bursts, lostBursts, errors } = call;
    this.call = null;
    this.emit({
      type: "call.end",
      ...this.callFields(call),
      duration: Number(((bursts + lostBursts) * FRAME_SECONDS).toFixed(2)),
      reason,
      bursts,
      lostBursts,
      snr: null,
      frequencyError: null,
      bitErrorRate: Number((errors / (bursts * VOICE_FRAMES_PER_BURST * PROTECTED_BITS)).toFixed(5)),
    });
  }

  private envelope({ id }: OpenCall) {
    const [{ name, frequency }] = this.settings.channels;
    return { streamTime: streamTimeOf(this.time), slot: null, colourCode: null, callId: id, channel: name, frequency };
  }

  private callFields(call: OpenCall) {
    const { source, destination, group, encrypted } = call.label;
    const options = { emergency: false, broadcast: false, priority: 0, ras: false, lateEntry: source === null };
    return { ...this.envelope(call), source, destination, group, encrypted, ...privacyOf(call.label), ...options };
  }
}

export function reportFrames(settings: ReceiverSettings): OperatorFunction<LoggedFrame, ReceiverEvent> {
  return operator((emit) => new FrameReporter(settings, emit));
}
