/** Gives each grant that is worth following to a tuner. */
import { isSameCarrier, REPEAT_SECONDS, type TrackedGrant } from "../../dmr/trunking/index.js";
import { withGrantLeft } from "./conversations.js";
import { priorityInHand, priorityOf, TRIAL_PRIORITY } from "./priority.js";
import { tuneTo } from "./retune.js";
import {
  type Context,
  type Conversation,
  decodes,
  type FollowState,
  isOnFixedSource,
  isSamePlace,
  type Place,
  type Tuner,
  withTuner,
} from "./state.js";
import { frequencyToTry } from "./trials.js";
import { suits } from "./tuning.js";

/** How long to collect the grants that a site repeats for its running calls. */
const LATE_ENTRY_SECONDS = 0.7;

type Target = Place & Pick<Conversation, "awaited">;

function isPending({ leftUntil, tuners }: FollowState, now: number, grant: TrackedGrant): boolean {
  return (
    now - grant.lastHeardAt <= REPEAT_SECONDS &&
    !grant.withdrawn &&
    grant.service !== "data" &&
    grant.lastHeardAt > (leftUntil.get(grant.id) ?? -Infinity) &&
    !tuners.some(({ conversations }) => conversations.some(({ grantId }) => grantId === grant.id))
  );
}

function hasHeard(tuner: Tuner, { controlCarriers }: TrackedGrant): boolean {
  return controlCarriers.some(
    (carrier) =>
      typeof carrier === "number" &&
      (isSameCarrier(tuner.control?.frequency ?? null, carrier) || decodes(tuner, carrier)),
  );
}

function targetOf(state: FollowState, context: Context, grant: TrackedGrant): Target | null {
  const { carrier, mappedTo, slot, channel, firstHeardAt } = grant;
  const hearer = state.tuners.find((tuner) => hasHeard(tuner, grant));
  const frequency = typeof carrier === "number" ? carrier : frequencyToTry(state, context, grant, hearer);
  if (frequency === undefined) return null;
  const isTrial = frequency !== mappedTo && frequency !== carrier;
  return { frequency, slot, awaited: { channel, at: firstHeardAt, isTrial } };
}

/** The configuration filters this slot out. */
function isFiltered({ tuners }: FollowState, { frequency, slot }: Place): boolean {
  const channel = tuners.flatMap(({ listed }) => listed).find((each) => isSameCarrier(each.frequency, frequency));
  return slot !== null && channel?.slots?.includes(slot) === false;
}

/** The tuners that may go to a call. One that has a control channel goes only if there is no other to lend. */
function mobileTuners(open: readonly Tuner[], grant: TrackedGrant): readonly Tuner[] {
  const lendable = open.filter(({ control }) => !control);
  return lendable.length > 0 ? lendable : open.filter((tuner) => hasHeard(tuner, grant));
}

/** A tuner that has just come back hears the running calls one by one, and a later one may have a higher priority. */
function awaitsOtherGrants({ control, rules, arrivedAt, now }: Tuner, priority: number): boolean {
  const mayBeOutranked = control !== null && rules.priority.length > Math.max(0, priority);
  return mayBeOutranked && now - (arrivedAt ?? now) < LATE_ENTRY_SECONDS;
}

function dispatch(state: FollowState, context: Context, grant: TrackedGrant): FollowState {
  const target = targetOf(state, context, grant);
  if (!target || isFiltered(state, target) || isOnFixedSource(state, context, target.frequency)) return state;
  const { frequency } = target;
  const open = state.tuners.filter((tuner) => tuner.open);
  const priorityOn = ({ rules }: Tuner): number | null => {
    const priority = priorityOf(rules, grant);
    return priority !== null && target.awaited?.isTrial ? TRIAL_PRIORITY : priority;
  };
  const wants = (tuner: Tuner): boolean => priorityOn(tuner) !== null;
  const tuner =
    open.find((each) => decodes(each, frequency)) ??
    open.find((each) => wants(each) && suits(each.tuning.center, each.rate, frequency)) ??
    mobileTuners(open, grant)
      .filter((each) => {
        const priority = priorityOn(each);
        return priority !== null && priority > priorityInHand(each) && !awaitsOtherGrants(each, priority);
      })
      .sort((a, b) => priorityInHand(a) - priorityInHand(b) || a.listed.length - b.listed.length)[0];
  const priority = tuner ? priorityOn(tuner) : null;
  if (priority === null) return state;

  const running = tuner.conversations.find((each) => isSamePlace(each, target) && each.phase === "talking");
  if (running?.grantId) return state;
  const granted: Conversation = { ...target, priority, grantId: grant.id, phase: "granted", since: tuner.now };
  const tuned = tuneTo(state, context, tuner, [frequency], "call");
  const kept = tuned.conversations.filter((each) => !isSamePlace(each, target));
  const displaced = tuner.conversations.filter((each) => !kept.includes(each));
  const conversations = [...kept, running ? { ...running, grantId: grant.id } : granted];
  return displaced.reduce(
    (next, { grantId }) => withGrantLeft(next, grantId, tuner.now),
    withTuner(state, { ...tuned, conversations }),
  );
}

/** Newest first, since its call can still be had from the start. A higher priority then displaces a lower one. */
export function dispatchGrants(state: FollowState, context: Context): FollowState {
  const { grants, now } = context.trunking;
  return grants
    .filter((grant) => isPending(state, now, grant))
    .reduceRight((next, grant) => dispatch(next, context, grant), state);
}
