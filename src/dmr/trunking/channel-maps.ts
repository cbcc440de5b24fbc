/** What is known of each site's channel numbers: looked up either way, and as plain data to store. */
import type { CarrierId, KnownSite, SiteId } from "./carriers.js";
import { learnedCarrier, MAJORITY } from "./learning.js";
import { MAX_OBSERVATIONS } from "./limits.js";
import { type Mapping, mappingOf, planFor, type SitePlan } from "./mapping.js";
import { EMPTY_STATE, type Observation, type TrunkingState } from "./state.js";

/** The channels that one control channel's grants lead to, as learned or announced. Frequencies are in Hz. */
export interface ChannelMap extends SiteId {
  control: number;
  channels: Record<string, number>;
}

interface ControlCarrier {
  carrier: CarrierId;
  colourCode: number | null;
}

const UNKNOWN_SITE: KnownSite = { system: "tier3", network: null, site: null, channels: [] };

/** The time of an observation from an earlier run. */
const BEFORE_START = -1;

export const isRestored = ({ firstHeardAt }: Observation): boolean => firstHeardAt === BEFORE_START;

function siteAndPlan(state: TrunkingState, plans: readonly SitePlan[], control: ControlCarrier) {
  const site = state.sites.get(control.carrier) ?? UNKNOWN_SITE;
  return { site, plan: planFor(plans, { ...site, ...control }) };
}

/** What a channel number means on the site of `control`. */
export function mappingOfChannel(
  state: TrunkingState,
  plans: readonly SitePlan[],
  control: ControlCarrier,
  channel: number,
): Mapping {
  const { site, plan } = siteAndPlan(state, plans, control);
  return mappingOf({ channel }, site, plan, learnedCarrier(state, control.carrier, channel));
}

function learnedChannels(state: TrunkingState, control: CarrierId): [channel: number, frequency: number][] {
  const channels = state.observations.filter((each) => each.controlCarriers.includes(control));
  return [...new Set(channels.map(({ channel }) => channel))].flatMap((channel) => {
    const carrier = learnedCarrier(state, control, channel);
    return typeof carrier === "number" ? [[channel, carrier]] : [];
  });
}

/** Of the site on `control`: the frequencies that are listed, announced or learned under some channel number. */
export function mappedFrequencies(state: TrunkingState, plans: readonly SitePlan[], control: ControlCarrier): number[] {
  const { site, plan } = siteAndPlan(state, plans, control);
  return [
    ...Object.values(plan?.channels ?? {}),
    ...site.channels.map(({ downlink }) => downlink),
    ...learnedChannels(state, control.carrier).map(([, frequency]) => frequency),
  ];
}

export function channelMapsOf(state: TrunkingState): ChannelMap[] {
  return [...state.sites].flatMap(([control, { system, network, site, channels: announced }]) => {
    const channels = [...learnedChannels(state, control), ...announced.map((each) => [each.channel, each.downlink])];
    if (typeof control !== "number" || channels.length === 0) return [];
    return [{ control, system, network, site, channels: Object.fromEntries(channels) }];
  });
}

/** A restored mapping counts as learned, so the traffic corrects it, and another site on its carrier discards it. */
export function stateWithMaps(maps: readonly ChannelMap[]): TrunkingState {
  const observations = maps.flatMap(({ control, channels }) =>
    Object.entries(channels).flatMap(([channel, carrier]) =>
      Array.from({ length: MAJORITY }, (_, n): Observation => {
        const id = `stored-${control}-${channel}-${n}`;
        return { id, channel: Number(channel), controlCarriers: [control], firstHeardAt: BEFORE_START, carrier };
      }),
    ),
  );
  const sites = maps.map(({ control, system, network, site }): [CarrierId, KnownSite] => [
    control,
    { system, network, site, channels: [] },
  ]);
  return { ...EMPTY_STATE, sites: new Map(sites), observations: observations.slice(-MAX_OBSERVATIONS) };
}
