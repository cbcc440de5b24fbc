/** The `transmit` key: whether, where and as whom the daemon may transmit. */
import { z } from "zod";
import { needsSlotTiming, type StationSettings, viaRepeater } from "../access/settings.js";
import { defaultChannelName } from "../common/hertz.js";
import { suggest } from "../common/nearest.js";
import { iqFileFault } from "../radio/files/iq-writer.js";
import type { TransmitTuning } from "../radio/spec.js";
import type { Fault } from "./faults.js";
import type { SourcePlan } from "./plan.js";
import { duration, stationKeys } from "./transmit-station.js";
import { flag, frequency, measure, name, text } from "./values.js";

const decibels = (unit: string, least: number, most: number) => measure(unit, z.number().min(least).max(most));

const station = z.strictObject({
  name: name.optional(),
  channel: name,
  frequency: frequency.optional(),
  ...stationKeys,
  latency: duration(0.02, 1).optional(),
  fullScale: decibels("dBm", -150, 50).optional(),
  N_RssiLo: decibels("dBm", -200, 50).optional(),
  gain: decibels("dB", -100, 100).optional(),
  amp: flag.default(false),
  antenna: text.optional(),
  file: text.optional(),
});

const transmit = z.strictObject({
  enabled: flag.default(false),
  frequencies: z.array(frequency).default([]),
  stations: z.array(station).min(1),
});

export const transmitKeys = { transmit: transmit.optional() };

type Entry = z.infer<typeof station>;

export interface StationPlan extends StationSettings {
  name: string;
  /** The channel that it listens to. */
  channel: { name: string; frequency: number };
  tuning: TransmitTuning;
  /** Given, it writes there, and the source's device does not transmit. */
  file: string | null;
  /** N_RssiLo in dB of full scale. Null follows the noise. */
  threshold: number | null;
}

const HACKRF = { mostGain: 47, transferSamples: 131_072, queuedTransfers: 4 };
const USUAL_LATENCY = 0.09;

/** All that libhackrf has queued must be known before it starts, with one transfer and the receiver's delay to spare. */
const hackRfLatency = (rate: number): number => ((HACKRF.queuedTransfers + 1) * HACKRF.transferSamples) / rate + 0.06;

const sources = z.array(
  z.looseObject({
    type: z.string(),
    channels: z.array(z.looseObject({ name: name.optional(), frequency })).default([]),
  }),
);

const megahertz = (hertz: number): string => `${hertz / 1e6} MHz`;

function deviceFault({ mode, gain = 0 }: Entry, type: string): [key: string, message: string] | null {
  if (type === "soapy") return null;
  if (type !== "hackrf")
    return ["channel", `A source of type ${type} cannot transmit. Use hackrf or soapy, or give a "file".`];
  if (needsSlotTiming(mode)) {
    const reason = "A HackRF is half duplex and has no timestamps, so it cannot keep to slots";
    return ["mode", `${reason}. Use direct mode, or a SoapySDR device with timed transmit for ${mode}.`];
  }
  return gain < 0 || gain > HACKRF.mostGain
    ? ["gain", `A HackRF transmits with a gain of 0 to ${HACKRF.mostGain} dB.`]
    : null;
}

function frequencyFault(entry: Entry, heard: number, permitted: readonly number[]): string | null {
  const { frequency = heard, mode } = entry;
  if (viaRepeater(entry) && frequency === heard)
    return `In ${mode} mode, give the other frequency of the pair, on which to transmit.`;
  if (!viaRepeater(entry) && frequency !== heard)
    return `In ${mode} mode a station transmits where it listens, on ${megahertz(heard)}.`;
  return permitted.includes(frequency)
    ? null
    : `${megahertz(frequency)} is not among transmit.frequencies, the permitted ones.`;
}

/** The faults that lie between these keys and the others. */
export function transmitFaults(data: unknown, tokenInEnvironment: boolean): Fault[] {
  const given = z.object({ transmit, sources, server: z.looseObject({}).optional() }).safeParse(data).data;
  if (!given) return [];
  const { enabled, frequencies, stations } = given.transmit;
  const faults: Fault[] = [];
  if (enabled && !given.server?.token && !tokenInEnvironment) {
    faults.push({
      path: ["transmit", "enabled"],
      message: "Transmitting needs a token. Set server.token or DIBIT_TOKEN.",
    });
  }
  const channels = given.sources.flatMap((source) =>
    source.channels.map(({ frequency, name = defaultChannelName(frequency) }) => ({ name, frequency, source })),
  );
  const taken = new Set<unknown>();
  for (const [n, entry] of stations.entries()) {
    const fault = (key: string, message: string | null): void => {
      if (message) faults.push({ path: ["transmit", "stations", n, key], message });
    };
    const channel = channels.find(({ name }) => name === entry.channel);
    if (!channel) {
      fault(
        "channel",
        `No source lists a channel "${entry.channel}". ${suggest(
          entry.channel,
          channels.map(({ name }) => name),
        )}`,
      );
      continue;
    }
    if (taken.has(channel.source)) fault("channel", "Its source has a station already, and can serve only one.");
    if (taken.has(entry.name ?? entry.channel)) fault("name", "Another station has this name.");
    taken.add(channel.source).add(entry.name ?? entry.channel);
    fault("frequency", frequencyFault(entry, channel.frequency, frequencies));
    if (entry.N_RssiLo !== undefined && entry.fullScale === undefined) {
      fault("N_RssiLo", 'A tuner does not measure dBm. Give "fullScale" too: the level that reads as full scale.');
    }
    const unfit = entry.file ? null : deviceFault(entry, channel.source.type);
    if (unfit) fault(...unfit);
    if (entry.file) fault("file", iqFileFault(entry.file));
  }
  return faults;
}

/** Annex F.2. */
function usualRssiLo({ access }: Entry, hertz: number): number {
  if (access === "polite-to-colour-code") return -122;
  if (hertz > 300e6) return -113;
  return hertz > 137e6 ? -107 : -101;
}

function planOf(entry: Entry, { spec }: SourcePlan, heard: number, locate: (path: string) => string): StationPlan {
  const {
    name,
    channel,
    frequency = heard,
    latency,
    fullScale,
    N_RssiLo,
    gain,
    amp,
    antenna,
    file,
    ...settings
  } = entry;
  const least = spec.type === "hackrf" && !file ? hackRfLatency(spec.rate) : 0;
  return {
    ...settings,
    name: name ?? channel,
    latency: Math.max(least, latency ?? USUAL_LATENCY),
    channel: { name: channel, frequency: heard },
    tuning: { frequency, gain: gain ?? null, amp, antenna: antenna ?? "" },
    file: file ? locate(file) : null,
    threshold: fullScale === undefined ? null : (N_RssiLo ?? usualRssiLo(entry, heard)) - fullScale,
  };
}

/** Gives each source the station that listens with it, if transmitting is on. */
export function withStations(
  plans: SourcePlan[],
  config: z.infer<typeof transmit> | undefined,
  locate: (path: string) => string,
): (SourcePlan & { station?: StationPlan })[] {
  return plans.map((plan) => {
    for (const entry of config?.enabled ? config.stations : []) {
      const heard = plan.channels.find(({ name }) => name === entry.channel)?.frequency;
      if (heard) return { ...plan, station: planOf(entry, plan, heard, locate) };
    }
    return plan;
  });
}
