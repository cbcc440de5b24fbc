/** The state of the tuners that follow. Times are seconds on the clock that trunking keeps for the live sources. */
import type { FollowRules } from "../../config/follow.js";
import { type CarrierId, isSameCarrier, type SitePlan, type TrunkingState } from "../../dmr/trunking/index.js";
import type { ChannelStateEvent } from "../../events/channel-state.js";
import type { SiteEvent } from "../../events/signalling.js";
import type { SourceTunedEvent } from "../../events/trunking.js";
import type { TunedChannel, Tuning } from "./tuning.js";

/** One slot of one carrier. A simplex channel has no slot number. */
export interface Place {
  frequency: number;
  slot: 1 | 2 | null;
}

/** A channel number that a tuner expects on its frequency. `at` is when it was granted or announced. */
export interface Awaited {
  channel: number;
  at: number;
}

/** A tuner has waited on `frequency` in vain. */
export interface Miss extends Awaited {
  frequency: number;
  /** When it began to wait. */
  since: number;
}

/** A call and its replies. They keep a tuner where it is. */
export interface Conversation extends Place {
  /** Higher wins. */
  priority: number;
  grantId: string | null;
  /** Set until the granted call is heard. It is a trial if the frequency is not the mapped one. */
  awaited: (Awaited & { isTrial: boolean }) | null;
  phase: "granted" | "talking" | "hang-time";
  /** When the phase began. */
  since: number;
}

/** The control channel that a tuner returns to. On Capacity Plus it is the rest channel. */
export interface ControlChannel {
  frequency: number;
  system: SiteEvent["system"];
  colourCode: number | null;
  lastHeardAt: number;
  /** Set for a rest channel that only other carriers have named so far. */
  awaited: Awaited | null;
}

export interface Tuner {
  name: string;
  open: boolean;
  rate: number;
  rules: FollowRules;
  /** The channels of its configuration. */
  listed: readonly TunedChannel[];
  /** The `center` of its configuration. */
  homeCenter: number | null;
  now: number;
  /** As last commanded. */
  tuning: Tuning;
  reason: SourceTunedEvent["reason"];
  /** When its centre took effect. Null while the tuner is on its way there. */
  arrivedAt: number | null;
  control: ControlChannel | null;
  conversations: readonly Conversation[];
  /** The slots in its band that are in sync. */
  slots: readonly (Place & Pick<ChannelStateEvent, "state">)[];
  search: Search;
}

export interface Search {
  /** The highest frequency of the band last visited. Null before the first. */
  reached: number | null;
  /** When this visit began. */
  since: number;
  /** Signalling was decoded during this visit. */
  signalling: boolean;
  /** When DMR was last heard on one of the tuner's listed channels, or the tuner was last on a call. */
  lastHeardAt: number;
}

export interface FollowState {
  tuners: readonly Tuner[];
  /** By `grantId`: a grant that was left is followed again only if it is repeated after this time. */
  leftUntil: ReadonlyMap<string, number>;
  /** Oldest first. */
  misses: readonly Miss[];
}

/** What the policy knows besides its own state. */
export interface Context {
  trunking: TrunkingState;
  plans: readonly SitePlan[];
}

export const isSamePlace = (a: Place, b: Place): boolean =>
  isSameCarrier(a.frequency, b.frequency) && a.slot === b.slot;

export const includesCarrier = (frequencies: readonly number[], frequency: number): boolean =>
  frequencies.some((each) => isSameCarrier(each, frequency));

export const carriersOf = ({ control = [], channels = {} }: SitePlan): number[] => [
  ...control,
  ...Object.values(channels),
];

export const plansWith = ({ plans }: Context, carriers: readonly CarrierId[]): SitePlan[] =>
  plans.filter((plan) => carriersOf(plan).some((own) => carriers.some((carrier) => isSameCarrier(own, carrier))));

export const decodes = ({ tuning }: Tuner, frequency: number): boolean =>
  tuning.channels.some((channel) => isSameCarrier(channel.frequency, frequency));

export const isInBand = ({ tuning, rate }: Tuner, frequency: number): boolean =>
  Math.abs(frequency - tuning.center) < rate / 2;

export function withTuner(state: FollowState, tuner: Tuner): FollowState {
  return { ...state, tuners: state.tuners.map((other) => (other.name === tuner.name ? tuner : other)) };
}

export function otherTuners({ tuners }: FollowState, { name }: Tuner): Tuner[] {
  return tuners.filter((other) => other.open && other.name !== name);
}

/** Whether a source that does not follow has this carrier as a channel. */
export function isOnFixedSource({ tuners }: FollowState, { trunking }: Context, frequency: number): boolean {
  return trunking.sources.some(
    ({ name, open, channels }) =>
      open &&
      !tuners.some((tuner) => tuner.name === name) &&
      channels.some(({ carrier }) => isSameCarrier(carrier, frequency)),
  );
}

/** A carrier is decoded by one source at a time, so that no call is reported twice. */
export function isDecodedElsewhere(state: FollowState, context: Context, tuner: Tuner, frequency: number): boolean {
  return (
    otherTuners(state, tuner).some((other) => decodes(other, frequency)) || isOnFixedSource(state, context, frequency)
  );
}
