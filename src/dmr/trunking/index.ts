import type { MonoTypeOperatorFunction } from "rxjs";
import { runReducer } from "../reducer.js";
import { type TrunkingBatch, type TrunkingOptions, type TrunkingReducerState, trunkingReducer } from "./reducer.js";

export { type CarrierId, isSameCarrier, mayShareSite } from "./carriers.js";
export { type ChannelMap, channelMapsOf, isRestored, mappedFrequencies, mappingOfChannel } from "./channel-maps.js";
export { lastObservation } from "./learning.js";
export { HANG_SECONDS, REPEAT_SECONDS } from "./limits.js";
export { plannedFrequency, type SitePlan } from "./mapping.js";
export type { TrunkingBatch, TrunkingOptions } from "./reducer.js";
export { liveDomain, type TrunkingReducerState, trunkingReducer, withRetunedSource } from "./reducer.js";
export type { ListeningPlan, TunerClock } from "./sources.js";
export type { Observation, TrackedCall, TrackedGrant, TrunkingState } from "./state.js";

/** Passes each batch on synchronously, adding a `grant` event for each new grant and `trunk` to matched calls. */
export function followTrunking<Batch extends TrunkingBatch>(
  options: TrunkingOptions,
  onState?: (state: TrunkingReducerState) => void,
): MonoTypeOperatorFunction<Batch> {
  return runReducer(trunkingReducer<Batch>(options), onState);
}
