/** Gathers, from the public events, what could explain why a channel is silent. It needs `spectrum` events too. */
import { HALF_CHANNEL } from "../common/hertz.js";
import type { DibitEvent } from "../events/index.js";
import { type ChannelView, viewChannel } from "./spectrum.js";

export interface WatchedChannel {
  name: string;
  frequency: number;
  /** The name of its source. */
  source: string;
}

/** Times are seconds on the source's sample clock. */
export interface Observations {
  readonly channel: WatchedChannel;
  readonly time: number;
  /** Why the source is lost. */
  readonly lost: string | null;
  readonly clipping: boolean;
  /** Null unless `gain: auto` sets it. */
  readonly gain: { lowest: boolean } | null;
  readonly overloadedAt: number;
  /** ppm. What `ppm: auto` corrects for. Null until it has an estimate. */
  readonly corrected: number | null;
  /** ppm. What a fixed `ppm` leaves uncorrected. */
  readonly uncorrected: number;
  readonly traffic: { time: number; encrypted: boolean } | null;
  /** The last DMR heard on the channel. `until` is Infinity while it lasts. */
  readonly sync: { until: number; colourCode: number | null; wanted: boolean } | null;
  /** The last carrier on the channel that lasted, and for how many spectra the present one has. */
  readonly carrier: { time: number; kind: ChannelView["carrier"] } | null;
  readonly carrierRun: number;
  /** The same for the strongest signal nearby. */
  readonly nearby: { time: number; frequency: number } | null;
  readonly nearbyRun: number;
  /** Hz. The nearest DMR carrier that is not a channel. */
  readonly neighbour: number | null;
}

/** Spectra. DMR is decoded well within this second. */
const LASTING = 10;
const TRAFFIC = new Set(["call.start", "call.update", "csbk", "data", "message", "position"]);

export function noObservations(channel: WatchedChannel): Observations {
  return {
    ...{ channel, time: 0, lost: null, clipping: false, gain: null, overloadedAt: -Infinity },
    ...{ corrected: null, uncorrected: 0 },
    ...{ traffic: null, sync: null, carrier: null, carrierRun: 0, nearby: null, nearbyRun: 0, neighbour: null },
  };
}

function fromView(seen: Observations, view: ChannelView, time: number): Partial<Observations> {
  const carrierRun = view.carrier === "none" ? 0 : seen.carrierRun + 1;
  const nearbyRun = view.nearby === null ? 0 : seen.nearbyRun + 1;
  return {
    carrierRun,
    nearbyRun,
    carrier: carrierRun >= LASTING ? { time, kind: view.carrier } : seen.carrier,
    nearby: view.nearby !== null && nearbyRun >= LASTING ? { time, frequency: view.nearby } : seen.nearby,
  };
}

/** What was heard on the channel before a large correction was another carrier. */
function afterCorrection({ channel, corrected }: Observations, ppm: number): Partial<Observations> {
  const hasMoved = (Math.abs(ppm - (corrected ?? 0)) * channel.frequency) / 1e6 > HALF_CHANNEL;
  return { corrected: ppm, ...(hasMoved && { traffic: null, sync: null, carrier: null, nearby: null }) };
}

function fromSource(seen: Observations, event: DibitEvent): Partial<Observations> {
  const { channel, neighbour } = seen;
  switch (event.type) {
    case "source.opened":
      return noObservations(channel);
    case "source.lost":
      return { lost: event.reason };
    case "source.clipping":
      return { clipping: event.clipping };
    case "source.gain":
      return { gain: { lowest: event.lowest } };
    case "source.overloaded":
      return { overloadedAt: event.streamTime };
    case "source.ppm":
      return event.applied ? afterCorrection(seen, event.ppm) : { uncorrected: event.ppm };
    case "source.neighbour": {
      const distance = (hertz: number | null): number => Math.abs((hertz ?? Infinity) - channel.frequency);
      return distance(event.frequency) < distance(neighbour) ? { neighbour: event.frequency } : {};
    }
    case "spectrum": {
      const view = viewChannel(event, channel.frequency);
      return { time: event.streamTime, ...(view && fromView(seen, view, event.streamTime)) };
    }
    default:
      return {};
  }
}

function fromChannel({ sync }: Observations, event: DibitEvent & { streamTime: number }): Partial<Observations> {
  const time = event.streamTime;
  if (event.type === "channel.sync") {
    return { sync: { until: Infinity, colourCode: event.colourCode, wanted: event.state === "In_Sync_My_System" } };
  }
  if (event.type === "channel.lost") return { sync: sync && { ...sync, until: time } };
  const isTraffic = TRAFFIC.has(event.type) || (event.type === "call.end" && event.reason !== "retuned");
  return isTraffic ? { traffic: { time, encrypted: "encrypted" in event && !!event.encrypted } } : {};
}

export function observe(seen: Observations, event: DibitEvent): Observations {
  if (event.type === "alert") return seen;
  if ("channel" in event) return event.channel === seen.channel.name ? { ...seen, ...fromChannel(seen, event) } : seen;
  return "name" in event && event.name === seen.channel.source ? { ...seen, ...fromSource(seen, event) } : seen;
}
