/** The state of one voice call, and the events that report it. */
import { toHex } from "../../common/bits.js";
import type { CallEndEvent, CallEvent, SoftVoiceEvent, VoiceEvent } from "../../events/calls.js";
import type { Report } from "../../events/envelope.js";
import type { PositionEvent } from "../../events/packets.js";
import {
  type DataBurst,
  FRAME_SECONDS,
  type LinkSignal,
  type ReceiveInfo,
  type Slot,
  slotOf,
  type VoiceBurst,
} from "../signals.js";
import type { CallIdentity } from "./identity.js";
import type { GpsInfo } from "./link-control.js";
import type { Privacy } from "./privacy.js";
import { addQuality, averageQuality, type QualitySums, ZERO_SUMS } from "./quality.js";
import { EMPTY_ALIAS, type TalkerAlias } from "./talker-alias.js";

export type CallReport = Report<CallEvent | PositionEvent>;

/** A burst that may end the running call, and the signals queued behind it until that is decided. */
export interface PendingBoundary {
  candidate: DataBurst | VoiceBurst;
  queued: readonly LinkSignal[];
}

export interface CallState {
  id: string;
  slot: Slot | null;
  colourCode: number;
  lateEntry: boolean;
  identity: CallIdentity | null;
  ras: boolean;
  /**
   * False while the identity may be wrong, as when it comes from one embedded LC, whose checksum has only five bits.
   */
  confirmed: boolean;
  /** The identity in the last embedded voice LC, if it differed from `identity`. */
  conflicting: CallIdentity | null;
  boundary: PendingBoundary | null;
  privacy: Privacy | null;
  alias: TalkerAlias;
  /** Events held back until `call.start` is reported. Null from then on. */
  held: readonly Report<VoiceEvent | PositionEvent>[] | null;
  startTime: number;
  lastTime: number;
  /** Position of the last voice burst in its superframe. */
  position: number | null;
  bursts: number;
  lostBursts: number;
  /** Idle and other data bursts since the last voice burst. */
  dataBursts: number;
  qualitySums: QualitySums;
}

export function newCall(
  idPrefix: string,
  { time, logicalChannel, colourCode }: ReceiveInfo,
  lateEntry: boolean,
): CallState {
  return {
    id: `${idPrefix}-${logicalChannel}-${Math.round(1000 * time)}`,
    slot: slotOf(logicalChannel),
    colourCode,
    lateEntry,
    identity: null,
    ras: false,
    confirmed: !lateEntry,
    conflicting: null,
    boundary: null,
    privacy: null,
    alias: EMPTY_ALIAS,
    held: [],
    startTime: time,
    lastTime: time,
    position: null,
    bursts: 0,
    lostBursts: 0,
    dataBursts: 0,
    qualitySums: ZERO_SUMS,
  };
}

export function isEncrypted(call: CallState): boolean {
  return call.privacy !== null || call.identity?.encrypted === true;
}

function callFields(call: CallState, streamTime: number) {
  const { identity, alias } = call;
  return {
    streamTime,
    slot: call.slot,
    colourCode: call.colourCode,
    callId: call.id,
    source: identity?.source ?? null,
    destination: identity?.destination ?? null,
    group: identity?.group ?? null,
    emergency: identity?.emergency ?? false,
    encrypted: isEncrypted(call),
    ...call.privacy,
    broadcast: identity?.broadcast ?? false,
    priority: identity?.priority ?? 0,
    ...(identity?.openVoiceCall && { ovcm: true as const }),
    ...(identity?.interruptible && { interruptible: true as const }),
    ras: call.ras,
    lateEntry: call.lateEntry,
    ...(alias.text !== undefined && { alias: alias.text }),
  };
}

/** `call.start`, then the held events, updated to the call's current identity and colour code. */
export function startEvents(call: CallState): CallReport[] {
  if (call.held === null) return [];
  const released = call.held.map((event) =>
    event.type === "voice" ? { ...event, colourCode: call.colourCode } : { ...event, ...talkerFields(call) },
  );
  return [{ type: "call.start", ...callFields(call, call.startTime) }, ...released];
}

/** `call.update`, if any reported field has changed. */
export function updateEvents(before: CallState, after: CallState, time: number): CallReport[] {
  if (after.held !== null) return [];
  const fields = callFields(after, time);
  return JSON.stringify(fields) === JSON.stringify(callFields(before, time))
    ? []
    : [{ type: "call.update", ...fields }];
}

export function endEvent(call: CallState, reason: CallEndEvent["reason"], time: number): CallReport {
  const { bursts, lostBursts } = call;
  const duration = Number(((bursts + lostBursts) * FRAME_SECONDS).toFixed(2));
  return {
    type: "call.end",
    ...callFields(call, time),
    duration,
    reason,
    bursts,
    lostBursts,
    ...averageQuality(call.qualitySums),
  };
}

export function voiceEvent(call: CallState, burst: VoiceBurst): Report<SoftVoiceEvent> {
  // Rounded, because lost samples shift the timing by any fraction of a burst.
  const framesPassed = call.bursts === 0 ? 1 : Math.round((burst.time - call.lastTime) / FRAME_SECONDS);
  return {
    type: "voice",
    streamTime: burst.time,
    slot: call.slot,
    colourCode: call.colourCode,
    callId: call.id,
    frames: [toHex(burst.frames[0]), toHex(burst.frames[1]), toHex(burst.frames[2])],
    errors: burst.quality.bitErrors,
    erasures: burst.erasures,
    lostBursts: Math.max(0, framesPassed - 1),
    soft: burst.soft,
  };
}

/** Lists every field, because this runs for each voice burst and an object spread would cost more than all the rest. */
export function withVoice(call: CallState, burst: VoiceBurst, lostBursts: number): CallState {
  return {
    id: call.id,
    slot: call.slot,
    colourCode: call.colourCode,
    lateEntry: call.lateEntry,
    identity: call.identity,
    ras: call.ras,
    confirmed: call.confirmed,
    conflicting: call.conflicting,
    boundary: call.boundary,
    privacy: call.privacy,
    alias: call.alias,
    held: call.held,
    startTime: call.startTime,
    lastTime: burst.time,
    position: burst.position,
    bursts: call.bursts + 1,
    lostBursts: call.lostBursts + lostBursts,
    dataBursts: 0,
    qualitySums: addQuality(call.qualitySums, burst.quality),
  };
}

function talkerFields({ identity, colourCode }: CallState) {
  return { colourCode, source: identity?.source ?? null, ...(identity && { destination: identity.destination }) };
}

export function positionEvent(call: CallState, gps: GpsInfo, time: number): Report<PositionEvent> {
  return {
    type: "position",
    streamTime: time,
    slot: call.slot,
    ...talkerFields(call),
    // The LC's resolution is about 0.00001 degrees.
    latitude: Number(gps.latitude.toFixed(6)),
    longitude: Number(gps.longitude.toFixed(6)),
    format: "gps-lc",
    ...(gps.accuracy !== undefined && { accuracy: gps.accuracy }),
  };
}
