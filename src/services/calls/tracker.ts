/** Follows the calls of one lane, signal by signal (TS 102 361-1, 5.1.2 and 7.1). */
import { DataType } from "../../link/data-types.js";
import type { Machine } from "../../link/machine.js";
import type { DataBurst, EmbeddedLinkControl, LinkSignal, SingleBurstWord, VoiceBurst } from "../../link/signals.js";
import { followedBy } from "../../link/transitions.js";
import {
  type Call,
  type CallReport,
  isEncrypted,
  type Naming,
  newCall,
  positionEvent,
  voiceEvent,
  withVoice,
} from "./call.js";
import { end, isStray, type Move, NO_CALL, overdue, report, start, update } from "./lifecycle.js";
import { type Identity, identityOf, readLinkControl } from "./link-control.js";
import { privacyOfHeader, privacyOfSingleBurst } from "./privacy.js";
import { withAliasPart } from "./talker-alias.js";
import { tallied } from "./tally.js";

export interface Context {
  idPrefix: string;
  xptSite: boolean;
}

function sameParties(a: Identity | null, b: Identity): boolean {
  return a !== null && a.source === b.source && a.destination === b.destination && a.group === b.group;
}

function agree(a: Identity | null, b: Identity): boolean {
  if (a === null || !sameParties(a, b)) return false;
  return (
    a.emergency === b.emergency &&
    a.encrypted === b.encrypted &&
    a.broadcast === b.broadcast &&
    a.priority === b.priority
  );
}

function namingOf(burst: DataBurst, { xptSite }: Context): Naming | null {
  const identity = identityOf(readLinkControl(burst.payload, xptSite));
  return identity && { identity, colourCode: burst.colourCode, ras: burst.integrity === "ras" };
}

function onHeader(call: Call | null, burst: DataBurst, context: Context): Move {
  const naming = namingOf(burst, context);
  if (naming === null) return { state: call };
  const { time, quality } = burst;
  if (call?.bursts === 0 && sameParties(call.identity, naming.identity)) {
    return update(call, { ...naming, doubtfulEnd: null, lastTime: time, tally: tallied(call.tally, quality) }, time);
  }
  const next = newCall(context.idPrefix, burst, false);
  return followedBy(end(call, "replaced", time), start({ ...next, ...naming, tally: tallied(next.tally, quality) }));
}

function onTerminator(call: Call | null, burst: DataBurst, context: Context): Move {
  if (call === null || isStray(call)) return NO_CALL;
  const naming = namingOf(burst, context);
  const isOwn = naming !== null && agree(call.identity, naming.identity);
  if (isOwn || call.doubtfulEnd) return end(call, "terminator", burst.time);
  return { state: { ...call, doubtfulEnd: { time: burst.time, naming } } };
}

/** Where the voice header was lost, the label waits with a held call for the voice that follows. */
function onPrivacyHeader(call: Call | null, burst: DataBurst, { idPrefix }: Context): Move {
  const labelled = call ?? newCall(idPrefix, burst, true);
  return update(labelled, { privacy: privacyOfHeader(burst.payload) }, burst.time);
}

function onData(call: Call | null, burst: DataBurst, context: Context): Move {
  if (burst.integrity === "failed") return { state: call };
  if (burst.dataType === DataType.voiceHeader) return onHeader(call, burst, context);
  if (burst.dataType === DataType.terminator) return onTerminator(call, burst, context);
  if (burst.dataType === DataType.privacyHeader) return onPrivacyHeader(call, burst, context);
  return call === null || isStray(call) ? NO_CALL : { state: call };
}

function onVoice(call: Call, burst: VoiceBurst): Move {
  const event = voiceEvent(call, burst);
  return report(withVoice(call, burst, event.lostBursts), event);
}

function onVoiceLinkControl(call: Call, identity: Identity, signal: EmbeddedLinkControl, context: Context): Move {
  const { time, colourCode } = signal;
  if (call.held) return start({ ...call, identity, colourCode });
  if (call.identity === null) return update(call, { identity, colourCode }, time);
  if (agree(call.identity, identity)) {
    return { state: call.confirmed && call.rival === null ? call : { ...call, confirmed: true, rival: null } };
  }
  if (!agree(call.rival, identity)) return { state: { ...call, rival: identity } };
  // Two LCs outvote the one that named a late entry. Otherwise other parties mean another call.
  const settled = { identity, colourCode, confirmed: true, rival: null };
  if (!call.confirmed || sameParties(call.identity, identity)) return update(call, settled, time);
  return followedBy(end(call, "replaced", time), start({ ...newCall(context.idPrefix, signal, true), ...settled }));
}

function onEmbedded(call: Call, signal: EmbeddedLinkControl, context: Context): Move {
  const linkControl = readLinkControl(signal.payload, context.xptSite);
  if (linkControl === null) return { state: call };
  const identity = identityOf(linkControl);
  if (identity) return onVoiceLinkControl(call, identity, signal, context);
  const { fields } = linkControl;
  if ("block" in fields) return update(call, { alias: withAliasPart(call.alias, fields) }, signal.time);
  // A radio without a fix sends zeros.
  const hasFix = "latitude" in fields && (fields.latitude !== 0 || fields.longitude !== 0);
  return hasFix ? report(call, positionEvent(call, fields, signal.time)) : { state: call };
}

/** The word has no check and other uses, so it only adds detail to a call that is known to be encrypted. */
function onSingleBurst(call: Call, { word, time }: SingleBurstWord): Move {
  const privacy = isEncrypted(call) && call.privacy?.algorithm === undefined ? privacyOfSingleBurst(word) : null;
  return privacy ? update(call, { privacy }, time) : { state: call };
}

function onSignal(call: Call | null, signal: LinkSignal, context: Context): Move {
  if (signal.kind === "voice") return onVoice(call ?? newCall(context.idPrefix, signal, true), signal);
  if (signal.kind === "data") return onData(call, signal, context);
  if (call === null) return NO_CALL;
  if (signal.kind === "embeddedLc") return onEmbedded(call, signal, context);
  if (signal.kind === "singleBurst") return onSingleBurst(call, signal);
  return signal.kind === "tick" && signal.last ? end(call, "end-of-input", signal.time) : { state: call };
}

export function callTracker(context: Context): Machine<Call | null, CallReport> {
  return {
    initial: null,
    step(call, signal) {
      const due = call && overdue(call, signal.time);
      return due ? followedBy(due, onSignal(due.state, signal, context)) : onSignal(call, signal, context);
    },
  };
}
