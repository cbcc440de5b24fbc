/** Finds a channel's frequency by trial, if the plan lacks its number or calls do not come where the plan says. */
import { sum } from "../../common/numbers.js";
import {
  type CarrierId,
  isRestored,
  isSameCarrier,
  lastObservation,
  mappedFrequencies,
  mayShareSite,
  type Observation,
  type TrackedGrant,
} from "../../dmr/trunking/index.js";
import {
  type Context,
  carriersOf,
  type FollowState,
  includesCarrier,
  isInBand,
  type Miss,
  plansWith,
  type Tuner,
} from "./state.js";

/** The plan's frequency, and the one where a call was last seen, are tried this often before any other. */
export const LIKELY_TRIES = 2;
/** A try that begins later than this after the grant counts half, as the call may have been over. */
const LATE_SECONDS = 1;
/** Beyond this many, the oldest is dropped. */
const MAX_MISSES = 1024;

export type SiteChannel = Pick<TrackedGrant, "channel" | "controlCarriers" | "colourCode" | "mappedTo" | "mappedBy">;

export const withMiss = (state: FollowState, miss: Miss): FollowState => ({
  ...state,
  misses: [...state.misses, miss].slice(-MAX_MISSES),
});

/** How often the channel's calls have failed to come on `frequency`, since one last did. */
export function missesOn({ misses }: FollowState, channel: number, frequency: number, seen?: Observation): number {
  const heardAt = seen && isSameCarrier(seen.carrier, frequency) ? seen.firstHeardAt : -Infinity;
  const own = misses.filter((miss) => miss.channel === channel && miss.frequency === frequency && miss.at > heardAt);
  return sum(own.map(({ at, since }) => (since - at > LATE_SECONDS ? 0.5 : 1)));
}

/** Whether the last call on `frequency` in this run had another channel number. */
export function hasOtherNumber({ observations }: Context["trunking"], frequency: number, channel: number): boolean {
  const seen = observations.findLast(({ carrier }) => isSameCarrier(carrier, frequency));
  return seen !== undefined && !isRestored(seen) && seen.channel !== channel;
}

/**
 * Where the channel's call was last seen. A lone tuner hears each Capacity Plus call granted only on its own carrier, so
 * no grant links that site's carriers. The listed ones are then taken as one site, unless they say otherwise.
 */
export function lastSeen(
  { tuners }: FollowState,
  trunking: Context["trunking"],
  control: CarrierId,
  channel: number,
): Observation | undefined {
  const { sites, observations } = trunking;
  const isListed = (carrier: CarrierId): boolean =>
    tuners.some(({ listed }) => listed.some(({ frequency }) => isSameCarrier(frequency, carrier)));
  const isOfSite = ({ controlCarriers: [other] }: Observation): boolean =>
    sites.get(other)?.system === "capacity-plus" && mayShareSite(sites, other, control) && isListed(other);
  return (
    lastObservation(trunking, control, channel) ??
    observations.findLast((each) => each.channel === channel && isOfSite(each))
  );
}

/** The first of equals. */
function leastMissed(
  state: FollowState,
  channel: number,
  frequencies: readonly number[],
  seen?: Observation,
): number | undefined {
  const counts = frequencies.map((frequency) => missesOn(state, channel, frequency, seen));
  return frequencies[counts.indexOf(Math.min(...counts))];
}

/** The listed channels and the site's own, but none that is another site's, or known to have another number. */
function candidatesFor(state: FollowState, context: Context, wanted: SiteChannel, near?: Tuner): number[] {
  const { trunking, plans } = context;
  const { channel, controlCarriers, colourCode, mappedTo } = wanted;
  const mapped = mappedFrequencies(trunking, plans, { carrier: controlCarriers[0], colourCode });
  // A plan that has the control channel's carrier is this site's, even if its conditions are not met.
  const own = plansWith(context, controlCarriers);
  const foreign = plans.filter((plan) => !own.includes(plan)).flatMap(carriersOf);
  const listed = state.tuners.flatMap(({ listed }) => listed.map(({ frequency }) => frequency));
  const unnumbered = [...listed.filter((each) => !includesCarrier(foreign, each)), ...own.flatMap(carriersOf)].filter(
    (each) => !includesCarrier(mapped, each),
  );
  // A call on a control channel's carrier is heard without a trial. A Capacity Plus call often starts where it is listed.
  const isControl = (frequency: number): boolean =>
    isSameCarrier(frequency, controlCarriers[0]) && trunking.sites.get(controlCarriers[0])?.system !== "capacity-plus";
  const doubtful = [...mapped, ...(typeof mappedTo === "number" ? [mappedTo] : [])].filter((each) => !isControl(each));
  const isNear = (frequency: number): number => Number(near !== undefined && isInBand(near, frequency));
  return [...unnumbered, ...doubtful]
    .filter((each) => !hasOtherNumber(trunking, each, channel))
    .sort((a, b) => isNear(b) - isNear(a));
}

/**
 * A frequency from the site, from learning, or from a plan that a call has borne out is final. Otherwise it is the
 * plan's, or where a call was last seen, until each has had its tries. Undefined if neither is left.
 */
export function likelyFrequency(state: FollowState, { trunking }: Context, wanted: SiteChannel): number | undefined {
  const { channel, mappedTo, mappedBy, controlCarriers } = wanted;
  if (typeof mappedTo === "number" && mappedBy !== "config") return mappedTo;
  const seen = lastSeen(state, trunking, controlCarriers[0], channel);
  if (typeof mappedTo === "number" && isSameCarrier(mappedTo, seen?.carrier ?? null)) return mappedTo;
  const likely = [mappedTo, seen?.carrier]
    .filter((each) => typeof each === "number")
    .filter((each) => !hasOtherNumber(trunking, each, channel));
  const frequency = leastMissed(state, channel, likely, seen);
  return frequency && missesOn(state, channel, frequency, seen) < LIKELY_TRIES ? frequency : undefined;
}

/** Goes through the candidates in turn, starting with those in the band of `near`. */
export function frequencyToTry(
  state: FollowState,
  context: Context,
  wanted: SiteChannel,
  near?: Tuner,
): number | undefined {
  const likely = likelyFrequency(state, context, wanted);
  return likely ?? leastMissed(state, wanted.channel, candidatesFor(state, context, wanted, near));
}
