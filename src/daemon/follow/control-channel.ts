/** Recognises a site's control channel, follows a rest channel as it moves, and notices when either is gone. */
import { channelAndSlotOf } from "../../dmr/csbk/fields.js";
import { isSameCarrier, mappingOfChannel } from "../../dmr/trunking/index.js";
import type { Unstamped } from "../../events/envelope.js";
import type { SignallingEvent } from "../../events/signalling.js";
import { priorityInHand } from "./priority.js";
import {
  type Context,
  type ControlChannel,
  decodes,
  type FollowState,
  otherTuners,
  type Tuner,
  withTuner,
} from "./state.js";
import { hasOtherNumber, likelyFrequency, withMiss } from "./trials.js";

/** A control channel that is silent for this long is lost. */
const LOST_SECONDS = 3;
/** An idle rest channel keys up only for a beacon, every few seconds. */
const REST_LOST_SECONDS = 6;

export type Signalling = Unstamped<SignallingEvent> & { frequency: number };

type Candidate = Omit<ControlChannel, "lastHeardAt">;

/** The number of the rest channel, if the event names one. */
function restChannelIn(event: Signalling): number | null {
  if (event.type === "site") return event.restChannel;
  if (event.type !== "csbk" || !Array.isArray(event.fields.calls) || !event.fields.restLsn) return null;
  return channelAndSlotOf(Number(event.fields.restLsn)).channel;
}

/** While a site has no calls, only its rest channel is on the air, once the last call's repeater has dropped. */
const isIdleStatus = (event: Signalling): boolean =>
  event.type === "csbk" && Array.isArray(event.fields.calls) && event.fields.calls.length === 0;

function showsControlChannel(event: Signalling): boolean {
  if (event.type === "site") return event.controlChannel;
  return event.type === "csbk" && /aloha$|^(TV|BTV|PV)_GRANT$|^Connect_Plus_Voice_Grant$/i.test(event.name ?? "");
}

/** What the event makes the tuner's control channel. Undefined for no change, and null if its frequency is unknown. */
function controlChannelIn(
  state: FollowState,
  context: Context,
  { control, now }: Tuner,
  event: Signalling,
): Candidate | null | undefined {
  const system = event.type === "site" ? event.system : context.trunking.sites.get(event.frequency)?.system;
  if (system === undefined) return undefined;
  const { colourCode } = event;
  const own = { frequency: event.frequency, system, colourCode, awaited: null };
  if (system !== "capacity-plus") return !control && showsControlChannel(event) ? own : undefined;
  const channel = restChannelIn(event);
  if (channel === null) return undefined;
  const mapping = mappingOfChannel(context.trunking, context.plans, { carrier: event.frequency, colourCode }, channel);
  const frequency = likelyFrequency(state, context, {
    ...mapping,
    channel,
    colourCode,
    controlCarriers: [event.frequency],
  });
  if (frequency === undefined) {
    if (event.type === "site") return undefined;
    return isIdleStatus(event) && !hasOtherNumber(context.trunking, event.frequency, channel) ? own : null;
  }
  return { ...own, frequency, awaited: isSameCarrier(frequency, event.frequency) ? null : { channel, at: now } };
}

/** Whether the carrier belongs to the tuner's site. Any carrier of a Capacity Plus site names the rest channel. */
function isOwnSite({ control, conversations }: Tuner, frequency: number): boolean {
  if (control?.system !== "capacity-plus") return false;
  return [control, ...conversations].some((each) => isSameCarrier(each.frequency, frequency));
}

export function onSignalling(state: FollowState, context: Context, tuner: Tuner, event: Signalling): Tuner {
  const { control, now } = tuner;
  // A tuner that is lent to a call leaves the site to the tuner that heard the grant.
  const isLent = tuner.conversations.some(({ grantId }) => grantId !== null) && otherTuners(state, tuner).length > 0;
  const mayChange = control ? isOwnSite(tuner, event.frequency) : !isLent;
  const found = mayChange ? controlChannelIn(state, context, tuner, event) : undefined;
  if (found === undefined) {
    const isHeard = control && isSameCarrier(control.frequency, event.frequency);
    return isHeard ? { ...tuner, control: { ...control, lastHeardAt: now } } : tuner;
  }
  if (found === null) return { ...tuner, control: null };
  const isTaken = otherTuners(state, tuner).some((other) =>
    isSameCarrier(other.control?.frequency ?? null, found.frequency),
  );
  const isAnnouncedAgain = control?.frequency === found.frequency && !decodes(tuner, found.frequency);
  return isAnnouncedAgain ? tuner : { ...tuner, control: isTaken ? null : { ...found, lastHeardAt: now } };
}

function withoutLostControl(tuner: Tuner): Tuner {
  const { control, arrivedAt, now, slots } = tuner;
  if (!control || arrivedAt === null || !decodes(tuner, control.frequency)) return tuner;
  // An idle Connect Plus control channel may send only its short LC, which is reported once.
  if (control.system === "connect-plus" && slots.some(({ frequency }) => frequency === control.frequency)) {
    return { ...tuner, control: { ...control, lastHeardAt: now } };
  }
  const limit = control.system === "capacity-plus" ? REST_LOST_SECONDS : LOST_SECONDS;
  return now - Math.max(control.lastHeardAt, arrivedAt) > limit ? { ...tuner, control: null } : tuner;
}

/** A rest channel that was never heard counts against the frequency that its number was taken for. */
export function dropLostControl(state: FollowState, tuner: Tuner): FollowState {
  const checked = withoutLostControl(tuner);
  const lost = checked.control ? null : tuner.control;
  return withTuner(
    lost?.awaited ? withMiss(state, { ...lost.awaited, frequency: lost.frequency, since: lost.awaited.at }) : state,
    checked,
  );
}

/** A Capacity Plus call starts on the rest channel, which then moves. The call keeps its tuner, and a free one moves. */
export function handOverControl(state: FollowState, tuner: Tuner): FollowState {
  const { control } = tuner;
  if (!control || decodes(tuner, control.frequency)) return state;
  const others = otherTuners(state, tuner).filter((other) => !other.control);
  const successor =
    others.find((other) => decodes(other, control.frequency)) ??
    others.find((other) => tuner.conversations.length > 0 && priorityInHand(other) === -Infinity);
  if (!successor) return state;
  const handed = { ...control, lastHeardAt: successor.now };
  return withTuner(withTuner(state, { ...tuner, control: null }), { ...successor, control: handed });
}
