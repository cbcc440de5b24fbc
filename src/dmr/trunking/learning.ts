/**
 * Learns which carrier a channel number means from where its calls appear. Two of its last three grants must agree, so
 * one coincidence is ignored, and two grants replace an outdated mapping.
 */

import { type CarrierId, mayShareSite } from "./carriers.js";
import { MAX_OBSERVATIONS } from "./limits.js";
import type { Observation, TrackedGrant, TrunkingState } from "./state.js";

const VOTES = 3;
export const MAJORITY = 2;

export function withoutObservation(observations: readonly Observation[], id: string): Observation[] {
  return observations.filter((observation) => observation.id !== id);
}

export function withObservation(observations: readonly Observation[], tracked: TrackedGrant): Observation[] {
  const { id, channel, controlCarriers, firstHeardAt, carrier } = tracked;
  const all = [...withoutObservation(observations, id), { id, channel, controlCarriers, firstHeardAt, carrier }];
  all.sort((a, b) => a.firstHeardAt - b.firstHeardAt);
  const superseded = all.filter((each) => each.channel === channel && each.controlCarriers[0] === controlCarriers[0]);
  superseded.splice(-VOTES);
  return all.filter((each) => !superseded.includes(each)).slice(-MAX_OBSERVATIONS);
}

/**
 * This carrier and those that have shared a grant with it. Network and site numbers are not enough to identify a site:
 * Capacity Plus has no network number, and most systems keep the default of site 1.
 */
export function carriersOfSite({ observations, sites }: TrunkingState, carrier: CarrierId): Set<CarrierId> {
  const members = observations
    .filter((each) => each.carrier === carrier || each.controlCarriers.includes(carrier))
    .flatMap((each) => [...each.controlCarriers, each.carrier ?? carrier]);
  return new Set([carrier, ...members.filter((member) => mayShareSite(sites, member, carrier))]);
}

function observationsOf(state: TrunkingState, control: CarrierId, channel: number): Observation[] {
  const siteCarriers = carriersOfSite(state, control);
  return state.observations.filter(
    (each) => each.channel === channel && each.controlCarriers.some((other) => siteCarriers.has(other)),
  );
}

export const lastObservation = (state: TrunkingState, control: CarrierId, channel: number): Observation | undefined =>
  observationsOf(state, control, channel).at(-1);

export function learnedCarrier(state: TrunkingState, control: CarrierId, channel: number): CarrierId | null {
  const votes = observationsOf(state, control, channel)
    .slice(-VOTES)
    .map(({ carrier }) => carrier);
  return votes.find((carrier) => votes.filter((vote) => vote === carrier).length >= MAJORITY) ?? null;
}
