/** Follows the calls of one logical channel, signal by signal (TS 102 361-1, 5.1.2 and 7.1). */
import { DataType } from "../burst/data-types.js";
import { followedBy, type Reducer } from "../reducer.js";
import type { DataBurst, EmbeddedLinkControl, LinkSignal, VoiceBurst } from "../signals.js";
import { decideBoundary, resumesOutOfPhase } from "./boundary.js";
import {
  type CallReport,
  type CallState,
  isEncrypted,
  newCall,
  type PendingBoundary,
  voiceEvent,
  withVoice,
} from "./call.js";
import { onEmbeddedData, onSingleBurst } from "./embedded-data.js";
import { type CallIdentity, identityIn, sameIdentity, sameParties, terminates, wasReadFrom } from "./identity.js";
import {
  type CallTransition,
  countDataBurst,
  end,
  expireTimers,
  isSpurious,
  NO_CALL,
  report,
  start,
  update,
} from "./lifecycle.js";
import type { ShortAddressSystem } from "./link-control.js";
import { privacyOfHeader } from "./privacy.js";
import { addQuality } from "./quality.js";
import { SILENCE_SECONDS } from "./timers.js";

interface TrackerOptions {
  idPrefix: string;
  system: ShortAddressSystem | null;
}

function deferBoundary(call: CallState, candidate: PendingBoundary["candidate"]): CallTransition {
  return { state: { ...call, boundary: { candidate, queued: [] } } };
}

function identifiedBy(burst: DataBurst, identity: CallIdentity | null): Partial<CallState> {
  return { identity, colourCode: burst.colourCode, ras: burst.integrity === "ras" };
}

function withHeader(call: CallState, burst: DataBurst, identity: CallIdentity | null): CallState {
  return {
    ...call,
    ...identifiedBy(burst, identity),
    lastTime: burst.time,
    qualitySums: addQuality(call.qualitySums, burst.quality),
  };
}

function beginWithHeader(
  call: CallState | null,
  burst: DataBurst,
  { idPrefix, system }: TrackerOptions,
): CallTransition {
  const next = withHeader(newCall(idPrefix, burst, false), burst, identityIn(burst, system));
  return followedBy(end(call, "replaced", burst.time), start(next));
}

function onHeader(call: CallState | null, burst: DataBurst, options: TrackerOptions): CallTransition {
  const identity = identityIn(burst, options.system);
  if (identity === null) return { state: call };
  if (call === null || isSpurious(call)) return beginWithHeader(null, burst, options);
  if (!sameParties(call.identity, identity)) return deferBoundary(call, burst);
  if (call.bursts === 0) return update(call, withHeader(call, burst, identity), burst.time);
  const keyedAgain = burst.time - call.lastTime > SILENCE_SECONDS;
  return keyedAgain ? beginWithHeader(call, burst, options) : deferBoundary(call, burst);
}

/** The terminator supplies a missing identity. It also corrects an unconfirmed one, if an embedded LC agrees. */
function endWithTerminator(call: CallState, burst: DataBurst, { system }: TrackerOptions): CallTransition {
  const identity = identityIn(burst, system);
  const reidentifies =
    identity && (call.identity === null || (!call.confirmed && sameParties(call.conflicting, identity)));
  const identified = reidentifies ? update(call, identifiedBy(burst, identity), burst.time) : { state: call };
  return followedBy(identified, end(identified.state, "terminator", burst.time));
}

function onTerminator(call: CallState | null, burst: DataBurst, options: TrackerOptions): CallTransition {
  if (call === null || isSpurious(call)) return NO_CALL;
  const isOwn = terminates(burst, call.identity, options.system);
  return isOwn ? end(call, "terminator", burst.time) : deferBoundary(call, burst);
}

/**
 * If the voice header was lost, a held call keeps the privacy label for the voice that follows. A PI header in the
 * middle of clear voice is ignored as spurious, because it would mute the call.
 */
function onPrivacyHeader(call: CallState | null, burst: DataBurst, { idPrefix }: TrackerOptions): CallTransition {
  const labelled = call === null || isSpurious(call) ? newCall(idPrefix, burst, true) : call;
  if (labelled.bursts > 0 && !isEncrypted(labelled)) return { state: call };
  return update(labelled, { privacy: privacyOfHeader(burst.payload) }, burst.time);
}

function onData(call: CallState | null, burst: DataBurst, options: TrackerOptions): CallTransition {
  if (burst.integrity === "failed") return { state: call };
  if (burst.dataType === DataType.voiceHeader) return onHeader(call, burst, options);
  if (burst.dataType === DataType.terminator) return onTerminator(call, burst, options);
  if (burst.dataType === DataType.privacyHeader) return onPrivacyHeader(call, burst, options);
  return call === null || isSpurious(call) ? NO_CALL : countDataBurst(call, burst);
}

function addVoice(call: CallState, burst: VoiceBurst): CallTransition {
  const event = voiceEvent(call, burst);
  return report(withVoice(call, burst, event.lostBursts), event);
}

function onVoice(call: CallState | null, burst: VoiceBurst, { idPrefix }: TrackerOptions): CallTransition {
  if (call === null) return addVoice(newCall(idPrefix, burst, true), burst);
  return resumesOutOfPhase(call, burst) ? deferBoundary(call, burst) : addVoice(call, burst);
}

function onVoiceLinkControl(
  call: CallState,
  identity: CallIdentity,
  signal: EmbeddedLinkControl,
  options: TrackerOptions,
): CallTransition {
  const { time, colourCode } = signal;
  if (call.held) return start({ ...call, identity, colourCode });
  if (call.identity === null) return update(call, { identity, colourCode }, time);
  if (sameIdentity(call.identity, identity)) {
    return {
      state: call.confirmed && call.conflicting === null ? call : { ...call, confirmed: true, conflicting: null },
    };
  }
  if (!sameIdentity(call.conflicting, identity)) return { state: { ...call, conflicting: identity } };
  // Two matching LCs correct an unconfirmed identity. If it was confirmed, different addresses mean a new call.
  const resolved = { identity, colourCode, confirmed: true, conflicting: null };
  if (!call.confirmed || sameParties(call.identity, identity)) return update(call, resolved, time);
  return followedBy(end(call, "replaced", time), start({ ...newCall(options.idPrefix, signal, true), ...resolved }));
}

function onEmbedded(call: CallState, signal: EmbeddedLinkControl, options: TrackerOptions): CallTransition {
  const isSettled = call.confirmed && call.conflicting === null && call.held === null;
  if (isSettled && call.identity && wasReadFrom(call.identity, signal)) return { state: call };
  const identity = identityIn(signal, options.system);
  return identity ? onVoiceLinkControl(call, identity, signal, options) : onEmbeddedData(call, signal);
}

function onSignal(call: CallState | null, signal: LinkSignal, options: TrackerOptions): CallTransition {
  if (signal.kind === "voice") return onVoice(call, signal, options);
  if (signal.kind === "data") return onData(call, signal, options);
  if (call === null) return NO_CALL;
  if (signal.kind === "embeddedLc") return onEmbedded(call, signal, options);
  if (signal.kind === "singleBurst") return onSingleBurst(call, signal);
  return signal.kind === "tick" && signal.last ? end(call, "end-of-input", signal.time) : { state: call };
}

function acceptBoundary(
  call: CallState,
  candidate: PendingBoundary["candidate"],
  options: TrackerOptions,
): CallTransition {
  if (candidate.kind === "voice")
    return followedBy(end(call, "replaced", candidate.time), onVoice(null, candidate, options));
  return (candidate.dataType === DataType.voiceHeader ? beginWithHeader : endWithTerminator)(call, candidate, options);
}

function rejectBoundary(call: CallState, candidate: PendingBoundary["candidate"]): CallTransition {
  return candidate.kind === "voice" ? addVoice(call, candidate) : { state: call };
}

/** Queues signals until the boundary is decided, then replays them in order. */
function whileBoundaryPending(
  call: CallState,
  boundary: PendingBoundary,
  signal: LinkSignal,
  options: TrackerOptions,
): CallTransition {
  const decision = decideBoundary(call, boundary, signal, options.system);
  if (decision === null && signal.kind === "tick") return { state: call };
  const queued = [...boundary.queued, signal];
  if (decision === null) return { state: { ...call, boundary: { ...boundary, queued } } };
  const resolved = (decision === "call-ends" ? acceptBoundary : rejectBoundary)(
    { ...call, boundary: null },
    boundary.candidate,
    options,
  );
  return queued.reduce((transition, next) => followedBy(transition, step(transition.state, next, options)), resolved);
}

function step(call: CallState | null, signal: LinkSignal, options: TrackerOptions): CallTransition {
  if (call?.boundary) return whileBoundaryPending(call, call.boundary, signal, options);
  const due = call && expireTimers(call, signal.time);
  return due ? followedBy(due, onSignal(due.state, signal, options)) : onSignal(call, signal, options);
}

export function callTracker(options: TrackerOptions): Reducer<CallState | null, CallReport> {
  return { initial: null, step: (call, signal) => step(call, signal, options) };
}
