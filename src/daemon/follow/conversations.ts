/** Keeps a tuner on a call, and through the hang time after it. */
import { HANG_SECONDS, type TrackedCall } from "../../dmr/trunking/index.js";
import { priorityOf } from "./priority.js";
import {
  type Context,
  type Conversation,
  type FollowState,
  isDecodedElsewhere,
  isInBand,
  isSamePlace,
  type Place,
  type Tuner,
  withTuner,
} from "./state.js";
import { withMiss } from "./trials.js";

/** How long to wait on a granted channel for its call. */
const WAIT_SECONDS = 2;
/** How long to wait for a reply on a slot that is not reserved. */
const REPLY_SECONDS = 1.5;
/** A grant whose call did not appear is not followed again for this long, however often the site repeats it. */
const RETRY_SECONDS = 5;

type HeardCall = Place & Pick<TrackedCall, "lastEvent" | "trunk">;

function callsHeard(state: FollowState, context: Context, tuner: Tuner): HeardCall[] {
  return context.trunking.calls.flatMap(({ carrier: frequency, slot, lastEvent, trunk }) =>
    typeof frequency === "number" && isInBand(tuner, frequency) && !isDecodedElsewhere(state, context, tuner, frequency)
      ? [{ frequency, slot, lastEvent, trunk }]
      : [],
  );
}

export function withGrantLeft(state: FollowState, grantId: string | null | undefined, until: number): FollowState {
  if (!grantId || (state.leftUntil.get(grantId) ?? -Infinity) >= until) return state;
  return { ...state, leftUntil: new Map(state.leftUntil).set(grantId, until) };
}

/** The slot carries a call that is not identified yet, or the repeater still reserves it. */
function isSlotHeld({ slots }: Tuner, place: Place): boolean {
  return slots.some((slot) => isSamePlace(slot, place) && ["Others_Call", "Call_Hangtime"].includes(slot.state));
}

function isOver(conversation: Conversation, tuner: Tuner, { trunking }: Context): boolean {
  const { phase, since, grantId } = conversation;
  if (phase === "talking" || tuner.arrivedAt === null) return false;
  if (trunking.grants.some(({ id, withdrawn }) => id === grantId && withdrawn)) return true;
  const waited = tuner.now - Math.max(since, tuner.arrivedAt);
  const { hangTime } = tuner.rules;
  if (phase === "hang-time" && hangTime !== undefined) return waited >= hangTime;
  if (isSlotHeld(tuner, conversation)) return waited >= HANG_SECONDS;
  return waited >= (phase === "granted" ? WAIT_SECONDS : REPLY_SECONDS);
}

function leave(state: FollowState, { grantId, frequency, awaited, since }: Conversation, now: number): FollowState {
  if (!awaited) return withGrantLeft(state, grantId, now);
  const { channel, at, isTrial } = awaited;
  const missed = withMiss(state, { channel, frequency, at, since });
  return withGrantLeft(missed, grantId, isTrial ? now : now + RETRY_SECONDS);
}

/** Brings the tuner's conversations up to date with the calls on the air and with its clock. */
export function updateConversations(before: FollowState, context: Context, tuner: Tuner): FollowState {
  let state = before;
  const calls = callsHeard(state, context, tuner);
  const conversations: Conversation[] = [];
  for (const call of calls) {
    const { frequency, slot, lastEvent, trunk } = call;
    const known = tuner.conversations.find((each) => isSamePlace(each, call));
    const grantId = trunk?.grantId ?? known?.grantId ?? null;
    const priority = known && lastEvent.destination === null ? known.priority : priorityOf(tuner.rules, lastEvent);
    if (priority === null) state = withGrantLeft(state, grantId, Infinity);
    else if (known?.phase === "talking") conversations.push({ ...known, grantId, priority });
    else conversations.push({ frequency, slot, priority, grantId, awaited: null, phase: "talking", since: tuner.now });
  }
  for (const known of tuner.conversations.filter((each) => !calls.some((call) => isSamePlace(each, call)))) {
    const silent: Conversation = known.phase === "talking" ? { ...known, phase: "hang-time", since: tuner.now } : known;
    if (isOver(silent, tuner, context)) state = leave(state, silent, tuner.now);
    else conversations.push(silent);
  }
  return withTuner(state, { ...tuner, conversations });
}
