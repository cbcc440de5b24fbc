/**
 * A base station on networks. Their traffic enters the repeater as a radio's would, so it gets the same hang times and
 * announcements. Whichever of air and network has a slot first keeps it, except against an emergency.
 */

import { isSameConversation, type Parties } from "../../network/network-burst.js";
import { type Uplink, uplink } from "../../network/uplink.js";
import { followedBy, type Transition } from "../../reducer.js";
import type { LinkSignal, ReceivedSignal, Slot } from "../../signals.js";
import { slotAt, slotOfInbound } from "../base/base.js";
import { contentOf, wakeUpBlock } from "../contents.js";
import { isEmergency, type LoopbackState, loopback, ownOverIn, signalsOf } from "../loopback.js";
import type { ScheduledBurst, StationInput, StationTick } from "../messages.js";
import { progress } from "../mobile/tasks.js";
import type { StationSettings } from "../settings.js";
import { inboundShift, SLOT_SECONDS } from "../slots.js";
import { add, expire, readyToBegin } from "./jitter-buffer.js";
import { isLinkCommand, type LinkedOutput, type LinkedReducer } from "./messages.js";
import { begin, belongsTo, IDLE_PLAYOUT, nextFrame, type Playout } from "./playout.js";
import { granted, type RelayedOver, relayJob, sent } from "./relay-job.js";
import { withSlot } from "./with-slot.js";

interface LinkedSlot {
  playout: Playout;
  onAir: RelayedOver | null;
  /** Counts the overs, to give each an id. */
  count: number;
}

interface LinkedBase {
  station: LoopbackState;
  uplink: Uplink;
  slots: Record<Slot, LinkedSlot>;
  /** The count of the next inbound slot to end. */
  nextCount: number;
}

type Step = Transition<LinkedBase, LinkedOutput>;

/** During hang time the slot is kept for its conversation. */
function isFreeFor({ station, uplink }: LinkedBase, slot: Slot, parties: Parties): boolean {
  const { state, parties: holder } = station.base.slots[slot];
  if (uplink[slot] || ownOverIn(station, slot) || station.base.queues[slot].length > 0) return false;
  return (
    state === "Channel_Hangtime" || (state === "Call_Hangtime" && (!holder || isSameConversation(holder, parties)))
  );
}

/** The rest of the stream may join again when the slot is free. */
function preempt(linked: LinkedBase, slot: Slot, now: number): Step {
  const { onAir, playout } = linked.slots[slot];
  if (!onAir) return { state: linked };
  const state = withSlot(linked, slot, { onAir: null, playout: { ...playout, over: null } });
  return { state, outputs: [sent(onAir, now, "preempted")] };
}

export function linkedBase(settings: StationSettings, seed: number): LinkedReducer<LinkedBase> {
  const [station, toNetwork] = [loopback(settings, seed, "base"), uplink(settings.timeout)];

  function toStation(before: Step, input: StationInput): Step {
    const { state, outputs } = station.step(before.state.station, input);
    return followedBy(before, { state: { ...before.state, station: state }, outputs });
  }

  function toUplink(before: Step, signal: LinkSignal): Step {
    const { state, outputs } = toNetwork.step(before.state.uplink, signal);
    return followedBy(before, { state: { ...before.state, uplink: state }, outputs });
  }

  const inject = (before: Step, burst: Omit<ScheduledBurst, "kind">): Step =>
    signalsOf({ kind: "burst", ...burst }, "mobile", settings.colourCode).reduce(toStation, before);

  function dropExpired(linked: LinkedBase, slot: Slot, now: number): Step {
    const { playout, count } = linked.slots[slot];
    const { state: buffer, outputs: denied = [] } = expire(playout.buffer, now, (burst) =>
      belongsTo(playout.over, burst),
    );
    return {
      state: withSlot(linked, slot, { playout: { ...playout, buffer }, count: count + denied.length }),
      outputs: denied.map((parties, n) =>
        progress(relayJob(count + n + 1, slot, parties, settings), now, { stage: "denied", reason: "busy" }, true),
      ),
    };
  }

  function contend(linked: LinkedBase, slot: Slot, now: number): Step {
    const { playout, count } = linked.slots[slot];
    const first = readyToBegin(playout.buffer, now).find((burst) => isFreeFor(linked, slot, burst));
    if (!first) return { state: linked };
    const begun = begin(playout, first);
    const onAir = { job: relayJob(count + 1, slot, first, settings), startTime: now };
    return {
      state: withSlot(linked, slot, { playout: begun, onAir, count: count + 1 }),
      outputs: [granted(onAir, now)],
    };
  }

  function play(before: Step, slot: Slot, end: number): Step {
    const { playout, onAir } = before.state.slots[slot];
    if (!onAir) return before;
    const { state, content, endReason } = nextFrame(playout, settings.timeout);
    const played = followedBy(before, {
      state: withSlot(before.state, slot, { playout: state, onAir: endReason ? null : onAir }),
      outputs: endReason ? [sent(onAir, end, endReason)] : [],
    });
    return content ? inject(played, { end, slot, content }) : played;
  }

  function onInboundSlot(before: Step, slot: Slot, end: number): Step {
    const { playout, onAir } = before.state.slots[slot];
    if (!onAir && playout.buffer.queue.length === 0) return before;
    let step = followedBy(before, dropExpired(before.state, slot, end));
    // Waking at the first burst gives radios the jitter time in which to find the carrier.
    if (step.state.station.base.nextCount === null && (onAir || readyToBegin(playout.buffer, Infinity).length > 0))
      step = inject(step, { end, slot, content: contentOf(wakeUpBlock(settings.id)) });
    if (ownOverIn(step.state.station, slot)) return followedBy(step, preempt(step.state, slot, end));
    return play(onAir ? step : followedBy(step, contend(step.state, slot, end)), slot, end);
  }

  function onTick(linked: LinkedBase, tick: StationTick): Step {
    let step = toUplink({ state: linked }, { kind: "tick", time: tick.time, last: false });
    const endOf = (count: number): number => (count + 1) * SLOT_SECONDS + inboundShift(settings);
    let count = linked.nextCount;
    for (; endOf(count) <= tick.time; count++) step = onInboundSlot(step, slotAt(count), endOf(count));
    return toStation({ ...step, state: { ...step.state, nextCount: count } }, tick);
  }

  function onSignal(linked: LinkedBase, signal: ReceivedSignal): Step {
    const slot = slotOfInbound(signal, settings);
    if (slot === null || signal.kind === "reverseChannel") return toStation({ state: linked }, signal);
    if (linked.slots[slot].onAir && !isEmergency(signal)) return { state: linked };
    const step = toStation(preempt(linked, slot, signal.time), signal);
    const isRepeated = step.state.station.base.queues[slot] !== linked.station.base.queues[slot];
    return isRepeated ? toUplink(step, { ...signal, logicalChannel: slot, origin: "base" }) : step;
  }

  const idle: LinkedSlot = { playout: IDLE_PLAYOUT, onAir: null, count: 0 };
  return {
    initial: { station: station.initial, uplink: toNetwork.initial, slots: { 1: idle, 2: idle }, nextCount: 0 },
    step(linked, input) {
      if (input.kind === "clock") return onTick(linked, input);
      if ("logicalChannel" in input) return onSignal(linked, input);
      if (!isLinkCommand(input)) return toStation({ state: linked }, input);
      if (input.kind !== "downlink") return { state: linked };
      const { playout } = linked.slots[input.slot];
      const buffer = add(playout.buffer, input, linked.station.base.now);
      return { state: withSlot(linked, input.slot, { playout: { ...playout, buffer } }) };
    },
  };
}
