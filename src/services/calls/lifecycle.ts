/** The moves that a lane can make between no call, a held call and a running one, and the timers that force them. */
import type { CallEndEvent, VoiceEvent } from "../../events/calls.js";
import type { Report } from "../../events/envelope.js";
import type { PositionEvent } from "../../events/packets.js";
import type { Transition } from "../../link/machine.js";
import { type Call, type CallReport, endEvent, startEvents, updateEvents } from "./call.js";

export type Move = Transition<Call | null, CallReport>;

/** A call outlives a fade of 1.5 s, and the bursts that the fade cuts into on either side. */
const TIMEOUT_SECONDS = 1.65;
/** How long late-entry voice waits for a name. */
const HOLD_SECONDS = 1;
/** Seven frames: time enough for the next voice sync, if a transmission is really there. */
const SILENCE_SECONDS = 0.45;
/** Fewer voice bursts than this, with no LC to name them, are taken for strays. */
const CREDIBLE_BURSTS = 3;

export const NO_CALL: Move = { state: null };

export function isStray(call: Call): boolean {
  return call.held !== null && call.bursts < CREDIBLE_BURSTS;
}

export function start(call: Call): Move {
  return { state: { ...call, held: null }, outputs: startEvents(call) };
}

export function update(call: Call, changes: Partial<Call>, time: number): Move {
  const state = { ...call, ...changes };
  return { state, outputs: updateEvents(call, state, time) };
}

/** Passes an event on, or holds it until the call has started. */
export function report(call: Call, event: Report<VoiceEvent | PositionEvent>): Move {
  return call.held ? { state: { ...call, held: [...call.held, event] } } : { state: call, outputs: [event] };
}

/** A terminator that no voice has followed was a true one after all, and names a call that has no name yet. */
export function end(call: Call | null, reason: CallEndEvent["reason"], time: number): Move {
  if (call === null || isStray(call)) return NO_CALL;
  const { doubtfulEnd } = call;
  const named = call.identity === null ? { ...call, ...doubtfulEnd?.naming } : call;
  const endTime = doubtfulEnd?.time ?? time;
  const last = endEvent(named, doubtfulEnd ? "terminator" : reason, endTime);
  return { state: null, outputs: [...startEvents(named), ...updateEvents(call, named, endTime), last] };
}

/** The move that is due at `now`, if any. Events bear the time when it fell due, however the ticks fall. */
export function overdue(call: Call, now: number): Move | null {
  if (call.doubtfulEnd) return now - call.doubtfulEnd.time > SILENCE_SECONDS ? end(call, "terminator", now) : null;
  const silence = now - call.lastTime;
  if (isStray(call)) return silence > SILENCE_SECONDS ? NO_CALL : null;
  if (silence > TIMEOUT_SECONDS) return end(call, "timeout", call.lastTime + TIMEOUT_SECONDS);
  return call.held && now - call.startTime >= HOLD_SECONDS ? start(call) : null;
}
