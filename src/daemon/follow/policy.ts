/**
 * Decides where the tuners with `follow` listen. It is a pure reducer on the sample clock, and wraps the trunking
 * reducer, whose grants and calls it acts on. A tuner does the first of these that applies:
 *
 *   conversations.ts    stays on a call, and through its hang time
 *   dispatch.ts         goes to a grant, on the frequency from trials.ts
 *   control-channel.ts  returns to its control channel
 *   search.ts           visits its channels in turn
 */
import type { Publication } from "../../bus/bus.js";
import type { SourcePlan } from "../../config/plan.js";
import type { Reducer } from "../../dmr/reducer.js";
import {
  type ListeningPlan,
  liveDomain,
  type TrunkingOptions,
  type TrunkingReducerState,
  type TunerClock,
  trunkingReducer,
  withRetunedSource,
} from "../../dmr/trunking/index.js";
import type { ChannelStateEvent } from "../../events/channel-state.js";
import type { Unstamped } from "../../events/envelope.js";
import type { SourceOpenedEvent } from "../../events/sources.js";
import type { SourceTunedEvent } from "../../events/trunking.js";
import { dropLostControl, handOverControl, onSignalling } from "./control-channel.js";
import { updateConversations, withGrantLeft } from "./conversations.js";
import { dispatchGrants } from "./dispatch.js";
import { tuneTo } from "./retune.js";
import { continueSearch } from "./search.js";
import { type Context, decodes, type FollowState, isInBand, isSamePlace, type Tuner, withTuner } from "./state.js";
import { suits, type TunedChannel, type Tuning } from "./tuning.js";

/** A rest channel moves because a call is starting on it, so the tuner waits this long for that call. */
const REST_MOVE_SECONDS = 0.4;

export interface FollowBatch extends Publication {
  plan?: ListeningPlan & Pick<SourcePlan, "follow">;
}

export interface Decision {
  /** With trunking's events, and `source.tuned`. */
  batch: FollowBatch;
  retunes: readonly { source: string; tuning: Tuning }[];
  /** The trunking state of the live sources. */
  trunking: Context["trunking"];
  follow: FollowState;
}

interface PolicyState {
  trunking: TrunkingReducerState;
  follow: FollowState;
}

type BatchEvent = FollowBatch["events"][number];

function openedTuner(
  { name, rate, center }: Unstamped<SourceOpenedEvent>,
  plan: FollowBatch["plan"],
  now: number,
): Tuner[] {
  if (!plan?.follow || rate === null || center === null) return [];
  const listed = plan.channels.map((channel) => ({
    colourCodes: null,
    ...channel,
    frequency: channel.frequency ?? center,
  }));
  const place = { tuning: { id: 0, center, channels: [] }, reason: "standby" as const, arrivedAt: now, slots: [] };
  const search = { reached: null, since: now, signalling: false, lastHeardAt: now };
  return [{ name, open: true, rate, listed, ...plan.follow, now, ...place, control: null, conversations: [], search }];
}

function onClock(tuner: Tuner, { streamTime, tuningId, tunedAt }: TunerClock, origin: number): Tuner {
  const arrivedAt = tuner.arrivedAt ?? (tuningId === tuner.tuning.id ? origin + tunedAt : null);
  const now = origin + streamTime;
  const isHeard = tuner.slots.some((slot) => tuner.listed.some(({ frequency }) => frequency === slot.frequency));
  // Time on a call elsewhere does not count as silence.
  const isAlive = isHeard || tuner.conversations.length > 0;
  return { ...tuner, now, arrivedAt, search: isAlive ? { ...tuner.search, lastHeardAt: now } : tuner.search };
}

function onSlotState(tuner: Tuner, frequency: number, { slot, state }: Unstamped<ChannelStateEvent>): Tuner {
  const others = tuner.slots.filter((each) => !isSamePlace(each, { frequency, slot }));
  return { ...tuner, slots: state === "Out_of_Sync" ? others : [...others, { frequency, slot, state }] };
}

/** A discovered channel is kept from then on, as if it were listed. */
function withFoundChannel(tuner: Tuner, name: string, frequency: number): Tuner {
  const withFound = (channels: readonly TunedChannel[]): readonly TunedChannel[] =>
    channels.some((each) => each.name === name)
      ? channels
      : [...channels, { name, frequency, colourCodes: null, slots: null }];
  const { listed, tuning } = tuner;
  return { ...tuner, listed: withFound(listed), tuning: { ...tuning, channels: withFound(tuning.channels) } };
}

function onTunerEvent(state: FollowState, context: Context, tuner: Tuner, event: BatchEvent): Tuner {
  if (event.type === "source.lost" || event.type === "source.ended") {
    return { ...tuner, open: false, control: null, conversations: [], tuning: { ...tuner.tuning, channels: [] } };
  }
  // Events from the band that the tuner has left may still be on their way.
  if (!("frequency" in event) || !event.frequency || !isInBand(tuner, event.frequency)) return tuner;
  const { frequency } = event;
  if (event.type === "channel.found") return withFoundChannel(tuner, event.channel, frequency);
  if (event.type === "csbk" || event.type === "site" || event.type === "short-lc") {
    const search = { ...tuner.search, signalling: true };
    return onSignalling(state, context, { ...tuner, search }, { ...event, frequency });
  }
  return isSlotState(event) ? onSlotState(tuner, frequency, event) : tuner;
}

const isSlotState = (event: BatchEvent): event is Unstamped<ChannelStateEvent> =>
  event.type.startsWith("channel.") && "state" in event;

/** The clock stands still while no tuner is open, so the grants from before that are older than they seem. */
function withOldGrantsLeft(state: FollowState, { trunking: { grants, now } }: Context): FollowState {
  return state.tuners.some(({ open }) => open)
    ? state
    : grants.reduce((next, { id }) => withGrantLeft(next, id, now), state);
}

function onBatch(before: FollowState, context: Context, batch: FollowBatch): FollowState {
  const { source, plan, events, clock, configuredSources } = batch;
  const opened = events.find((event) => event.type === "source.opened");
  const isKept = ({ name }: Tuner): boolean =>
    !(opened && name === source) && (configuredSources?.includes(name) ?? true);
  const added = opened && plan ? openedTuner(opened, plan, context.trunking.now) : [];
  const state = {
    ...(added.length > 0 ? withOldGrantsLeft(before, context) : before),
    tuners: [...before.tuners.filter(isKept), ...added],
  };
  const known = state.tuners.find(({ name }) => name === source);
  if (!known) return state;
  const origin = context.trunking.sources.find(({ name }) => name === source)?.clockOrigin ?? 0;
  const current = clock ? onClock(known, clock, origin) : known;
  const tuner = events.reduce((each, event) => onTunerEvent(state, context, each, event), current);
  if (!tuner.open) return withTuner(state, tuner);
  const checked = dropLostControl(state, tuner);
  return updateConversations(checked, context, checked.tuners[state.tuners.indexOf(known)]);
}

function moveOn(state: FollowState, context: Context, tuner: Tuner): Tuner {
  const { control, conversations, tuning, rate, now } = tuner;
  if (!control) return conversations.length > 0 ? tuner : continueSearch(state, context, tuner);
  if (decodes(tuner, control.frequency)) return tuner;
  const awaitsCall =
    control.system === "capacity-plus" && tuner.reason !== "standby" && now - control.lastHeardAt < REST_MOVE_SECONDS;
  const mayGo = suits(tuning.center, rate, control.frequency) || (conversations.length === 0 && !awaitsCall);
  return mayGo ? tuneTo(state, context, tuner, [control.frequency], "control") : tuner;
}

function decide(before: FollowState, context: Context): FollowState {
  let state = dispatchGrants(before, context);
  const openTuners = state.tuners.flatMap(({ open }, n) => (open ? [n] : []));
  for (const n of openTuners) state = handOverControl(state, state.tuners[n]);
  for (const n of openTuners) state = withTuner(state, moveOn(state, context, state.tuners[n]));
  const { grants } = context.trunking;
  if (state.leftUntil.size <= grants.length) return state;
  return { ...state, leftUntil: new Map([...state.leftUntil].filter(([id]) => grants.some((each) => each.id === id))) };
}

/** A search retunes twice a second, so only its start is reported. */
function tunedEvents(before: Tuner | undefined, after: Tuner, { trunking }: Context): Unstamped<SourceTunedEvent>[] {
  const { name, reason, tuning } = after;
  if (before?.tuning.center === tuning.center || !before || (reason === "search" && before.reason === reason))
    return [];
  const streamTime = trunking.sources.find((source) => source.name === name)?.lastStreamTime ?? 0;
  return [{ type: "source.tuned", name, streamTime, center: tuning.center, reason }];
}

/** Outputs one decision for each batch. */
export function followPolicy(options: TrunkingOptions): Reducer<PolicyState, Decision, FollowBatch> {
  const matching = trunkingReducer<FollowBatch>(options);
  return {
    initial: { trunking: matching.initial, follow: { tuners: [], leftUntil: new Map(), misses: [] } },
    step(before, input) {
      const { state: matched, outputs: [batch] = [] } = matching.step(before.trunking, input);
      const context = { trunking: liveDomain(matched), plans: options.sites ?? [] };
      const informed = onBatch(before.follow, context, batch);
      const follow = informed.tuners.length > 0 ? decide(informed, context) : informed;
      const retuned = follow.tuners.filter(({ tuning }, n) => tuning.id !== informed.tuners[n].tuning.id);
      const earlier = ({ name }: Tuner): Tuner | undefined => informed.tuners.find((each) => each.name === name);
      const events = retuned.flatMap((tuner) => tunedEvents(earlier(tuner), tuner, context));
      const trunking = retuned.reduce((each, { name, tuning }) => withRetunedSource(each, name, tuning), matched);
      const decision = {
        batch: events.length > 0 ? { ...batch, events: [...batch.events, ...events] } : batch,
        retunes: retuned.map(({ name, tuning }) => ({ source: name, tuning })),
        trunking: context.trunking,
        follow,
      };
      return { state: { trunking, follow }, outputs: [decision] };
    },
  };
}
