/**
 * A simplex hotspot: a mobile station in direct mode that also relays. It listens before it transmits, as for its own
 * requests, and hears nothing while it is keyed. All its traffic counts as slot 2.
 */
import type { Bits } from "../../../common/bits.js";
import type { DenialReason } from "../../../events/transmit.js";
import type { BurstContent } from "../../burst/build.js";
import type { Parties } from "../../network/network-burst.js";
import { SIMPLEX_SLOT, type Uplink, uplink } from "../../network/uplink.js";
import { followedBy, type Transition } from "../../reducer.js";
import { FRAME_SECONDS, type LinkSignal, type ReceivedSignal } from "../../signals.js";
import type { StationInput, StationTick, TransmitJob } from "../messages.js";
import { decideAccess, NEW_ATTEMPT } from "../mobile/channel-access.js";
import { mobileStation } from "../mobile/mobile.js";
import { earliestEnd } from "../mobile/slot-timing.js";
import type { Mobile } from "../mobile/state.js";
import { progress } from "../mobile/tasks.js";
import type { StationSettings } from "../settings.js";
import { BURST_SECONDS, SLOT_SECONDS } from "../slots.js";
import { type Frame, isLinkCommand, type LinkCommand, type LinkedOutput, type LinkedReducer } from "./messages.js";
import { rawBurst } from "./raw-burst.js";
import { granted, type RelayedOver, relayJob, sent } from "./relay-job.js";

/** Where a hotspot's overs come from. Null parties are unknown ones. */
export interface OverSource<State> {
  initial: State;
  onCommand(state: State, command: LinkCommand, now: number): State;
  /** Drops what has waited too long, and outputs each over that is lost by it. */
  expire(state: State, now: number): Transition<State, Parties | null>;
  /** The next over, if one is ready, with the state in which it has begun. */
  offer(state: State, now: number): { state: State; parties: Parties | null } | null;
  nextFrame(state: State, isPreempted: boolean): Frame<State, BurstContent | Bits>;
  /** The colour code of the radios whose traffic is passed on. Null for none. */
  colourCode(state: State): number | null;
}

export interface Hotspot<State> {
  source: State;
  mobile: Mobile;
  uplink: Uplink;
  /** `nextEnd` is null once the last burst has been scheduled. */
  onAir: (RelayedOver & { nextEnd: number | null; lastEnd: number }) | null;
  /** Why the channel was last refused. */
  denial: DenialReason;
  count: number;
}

export function hotspot<State>(
  settings: StationSettings,
  seed: number,
  source: OverSource<State>,
): LinkedReducer<Hotspot<State>> {
  type Step = Transition<Hotspot<State>, LinkedOutput>;
  const [mobile, toNetwork] = [mobileStation(settings, seed), uplink(settings.timeout)];

  function toMobile(before: Step, input: StationInput): Step {
    const { state, outputs } = mobile.step(before.state.mobile, input);
    return followedBy(before, { state: { ...before.state, mobile: state }, outputs });
  }

  function toUplink(before: Step, signal: LinkSignal): Step {
    const { state, outputs } = toNetwork.step(before.state.uplink, signal);
    return followedBy(before, { state: { ...before.state, uplink: state }, outputs });
  }

  const jobOf = (number: number, parties: Parties | null): TransmitJob =>
    relayJob(number, SIMPLEX_SLOT, parties, settings);

  function dropExpired(spot: Hotspot<State>, now: number): Step {
    const { state, outputs: lost = [] } = source.expire(spot.source, now);
    return {
      state: { ...spot, source: state, count: spot.count + lost.length },
      outputs: lost.map((parties, n) =>
        progress(jobOf(spot.count + n + 1, parties), now, { stage: "denied", reason: spot.denial }, true),
      ),
    };
  }

  /** A radio's call keeps the channel through its fades, even from an impolite station. */
  function contend(spot: Hotspot<State>, now: number): Step {
    const offer = source.offer(spot.source, now);
    if (!offer) return { state: spot };
    if (spot.mobile.onAir || spot.uplink[SIMPLEX_SLOT]) return { state: { ...spot, denial: "busy" } };
    const [count, { monitor }] = [spot.count + 1, spot.mobile];
    const job = jobOf(count, offer.parties);
    const decision = decideAccess({ job, attempt: NEW_ATTEMPT, monitor, now, settings });
    if (decision !== "grant")
      return { state: typeof decision === "string" ? spot : { ...spot, denial: decision.denial } };
    const firstEnd = earliestEnd(spot.mobile, settings);
    const onAir = { job, startTime: firstEnd - BURST_SECONDS, nextEnd: firstEnd, lastEnd: firstEnd };
    return { state: { ...spot, source: offer.state, onAir, count, denial: "busy" }, outputs: [granted(onAir, now)] };
  }

  function transmit(spot: Hotspot<State>, now: number): Step {
    const { onAir } = spot;
    if (!onAir?.nextEnd || onAir.nextEnd - SLOT_SECONDS >= now + settings.latency) return { state: spot };
    const end = onAir.nextEnd;
    const hasEmergency = spot.mobile.tasks.some(({ job }) => job.emergency);
    const { state, content, endReason } = source.nextFrame(spot.source, hasEmergency);
    const outputs: LinkedOutput[] = [];
    if (content instanceof Uint8Array) outputs.push(rawBurst(end, content));
    else if (content) outputs.push({ kind: "burst", end, slot: SIMPLEX_SLOT, content });
    const lastEnd = content ? end : onAir.lastEnd;
    if (endReason) outputs.push({ kind: "unkey" }, sent(onAir, lastEnd, endReason));
    const next = {
      ...spot,
      source: state,
      onAir: { ...onAir, lastEnd, nextEnd: endReason ? null : end + FRAME_SECONDS },
    };
    return followedBy({ state: next, outputs }, transmit(next, now));
  }

  /** The mobile station gets no ticks while we relay, so its own requests wait. */
  function onTick(before: Hotspot<State>, tick: StationTick): Step {
    const { time } = tick;
    const step = toUplink(dropExpired(before, time), { kind: "tick", time, last: false });
    const { onAir } = step.state;
    if (!onAir) {
      const listened = toMobile(step, tick);
      return followedBy(listened, contend(listened.state, time));
    }
    // Wait one more slot, because the station may receive its own last burst slightly late.
    if (onAir.nextEnd === null && time >= onAir.lastEnd + SLOT_SECONDS)
      return toMobile({ ...step, state: { ...step.state, onAir: null } }, { ...tick, carrier: null });
    return followedBy(step, transmit({ ...step.state, mobile: { ...step.state.mobile, now: time } }, time));
  }

  function onSignal(spot: Hotspot<State>, signal: ReceivedSignal): Step {
    const step = toMobile({ state: spot }, signal);
    const isForUs = signal.origin !== "base" && signal.colourCode === source.colourCode(spot.source);
    return isForUs && !spot.mobile.onAir ? toUplink(step, { ...signal, logicalChannel: SIMPLEX_SLOT }) : step;
  }

  return {
    initial: {
      ...{ source: source.initial, mobile: mobile.initial, uplink: toNetwork.initial },
      ...{ onAir: null, denial: "busy", count: 0 },
    },
    step(spot, input) {
      if (isLinkCommand(input))
        return { state: { ...spot, source: source.onCommand(spot.source, input, spot.mobile.now) } };
      if (input.kind === "clock") return onTick(spot, input);
      const isReceived = "time" in input || "heard" in input;
      if (isReceived && spot.onAir) return { state: spot };
      return "logicalChannel" in input ? onSignal(spot, input) : toMobile({ state: spot }, input);
    },
  };
}
