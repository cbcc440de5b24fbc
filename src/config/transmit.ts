/** The `transmit` key: whether, where and as whom the daemon may transmit. */
import { DibitError } from "../common/errors.js";
import type { LinkKind } from "../dmr/station/linked/messages.js";
import type { StationSettings } from "../dmr/station/settings.js";
import { isTuner, sourceTypeOf } from "../sdr/sources.js";
import type { TransmitTuning } from "../sdr/transmit.js";
import type { SourcePlan } from "./plan.js";
import type { StationEntry, TransmitConfig } from "./transmit-keys.js";

export interface StationPlan extends StationSettings {
  name: string;
  /** The channel that it listens to. */
  channel: { name: string; frequency: number };
  tuning: TransmitTuning;
  /** If set, the IQ is written there, and the source's device does not transmit. */
  file: string | null;
  /** N_RssiLo in dB of full scale. Null sets it relative to the noise floor. */
  threshold: number | null;
  /** Set if its channel has a network. */
  link?: LinkKind;
}

const DEFAULT_LATENCY_SECONDS = 0.09;

/** Annex F.2. */
function defaultRssiLo({ access }: StationEntry, hertz: number): number {
  if (access === "polite-to-colour-code") return -122;
  if (hertz > 300e6) return -113;
  return hertz > 137e6 ? -107 : -101;
}

function planOf(entry: StationEntry, { spec }: SourcePlan, rxFrequency: number): StationPlan {
  const {
    name,
    channel,
    frequency = rxFrequency,
    latency,
    fullScale,
    N_RssiLo,
    gain,
    amp,
    antenna,
    file,
    ...settings
  } = entry;
  const minLatency = !file && isTuner(spec) ? sourceTypeOf(spec)?.transmit?.minLatency?.(spec.rate) : 0;
  return {
    ...settings,
    name: name ?? channel,
    latency: Math.max(minLatency ?? 0, latency ?? DEFAULT_LATENCY_SECONDS),
    channel: { name: channel, frequency: rxFrequency },
    tuning: { frequency, gain: gain ?? null, amp, antenna: antenna ?? "" },
    file: file ?? null,
    threshold: fullScale === undefined ? null : (N_RssiLo ?? defaultRssiLo(entry, rxFrequency)) - fullScale,
  };
}

/** `transmitErrors` reports this with its line. It is checked again so that no gap there can put a station on the air. */
function permitted(station: StationPlan, frequencies: readonly number[]): StationPlan {
  if (frequencies.includes(station.tuning.frequency)) return station;
  throw new DibitError(
    "bad-config",
    `The frequency of the station "${station.name}" is not among transmit.frequencies.`,
  );
}

/** Gives each source the station that listens with it, if transmitting is on. */
export function withStations(
  plans: SourcePlan[],
  config: TransmitConfig | undefined,
): (SourcePlan & { station?: StationPlan })[] {
  if (!config?.enabled) return plans;
  return plans.map((plan) => {
    for (const entry of config.stations) {
      const rxFrequency = plan.channels.find(({ name }) => name === entry.channel)?.frequency;
      if (rxFrequency) return { ...plan, station: permitted(planOf(entry, plan, rxFrequency), config.frequencies) };
    }
    return plan;
  });
}
