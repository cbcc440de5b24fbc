/** What a scan has found: its channels, and the configuration that decodes them. */
import { resolve } from "node:path";
import { defaultChannelName, formatHertz, HALF_CHANNEL } from "../../common/hertz.js";
import { rounded } from "../../common/numbers.js";
import { nearestChannel } from "../../common/raster.js";
import type { SourcePlan } from "../../config/plan.js";
import type { ChannelFoundEvent, SourcePpmEvent } from "../../events/discovery.js";
import type { DibitEvent } from "../../events/index.js";
import { isWorthCorrecting } from "../../events/ppm.js";
import { isJump, trueFrequency } from "../../rx/crystal/correction.js";
import { chooseCenter } from "../../sdr/band.js";
import { isTuner, type SourceSpec } from "../../sdr/sources.js";
import type { SweepPlan } from "./sweep.js";

export type ScannedSource = Pick<SourcePlan, "name" | "spec"> & { sweep?: SweepPlan };

export interface FoundChannel
  extends Pick<ChannelFoundEvent, "channel" | "frequency" | "system" | "snr" | "frequencyError"> {
  source: string;
  colourCodes: number[];
  calls: number;
  talkgroups: number[];
}

/** A channel is found while the gain is still being set, so its SNR is then averaged over about this many bursts. */
const SNR_BURSTS = 32;

function addUnique(list: number[], value: number | null): void {
  if (value !== null && !list.includes(value)) list.push(value);
}

/** The YAML keys that configure this source, with `extraPpm` added to its correction. */
function keysOf(spec: SourceSpec, extraPpm: number): object {
  const tuning = {
    center: spec.center && formatHertz(spec.center),
    rate: spec.rate,
  };
  const total = rounded((typeof spec.ppm === "number" ? spec.ppm : 0) + extraPpm, 1);
  if ("path" in spec) {
    return { ...spec, ...tuning, path: spec.path === "-" ? "-" : resolve(spec.path), ppm: total || undefined };
  }
  const ppm = spec.ppm === "auto" ? undefined : total;
  return { ...spec, ...tuning, ppm, biasTee: spec.biasTee || undefined };
}

const isOnDcSpike = (frequency: number, center: number): boolean => Math.abs(frequency - center) < HALF_CHANNEL;

/** The centre is left to dibit, and channels that do not fit in one band are scanned in turn. */
function withoutCenter({ rate }: SourceSpec, channels: readonly { frequency: number }[]): object {
  const frequencies = channels.map(({ frequency }) => frequency);
  return { center: undefined, follow: chooseCenter(frequencies, rate ?? 0) === null || undefined };
}

/** Where a channel lies once the correction has grown by `ppm`. */
function corrected(found: FoundChannel, ppm: number): FoundChannel {
  if (found.frequency === null || !isJump(0, ppm, found.frequency)) return found;
  const measured = trueFrequency(found.frequency + found.frequencyError, ppm);
  const frequency = nearestChannel(measured);
  const frequencyError = Math.round(measured - frequency);
  return { ...found, channel: defaultChannelName(frequency), frequency, frequencyError };
}

export class Findings {
  private readonly found = new Map<string, FoundChannel>();
  /** The latest estimate for each source. */
  private readonly estimates = new Map<string, SourcePpmEvent>();

  constructor(private readonly sources: readonly ScannedSource[]) {}

  get channels(): FoundChannel[] {
    const sortKey = ({ frequency }: FoundChannel): number => frequency ?? 0;
    return [...this.found.values()]
      .map((each) => {
        // Under a fixed ppm, the receiver names channels as they appear.
        const { ppm = 0, applied = false } = this.estimates.get(each.source) ?? {};
        return { ...(applied ? each : corrected(each, ppm)), snr: Math.round(each.snr) };
      })
      .filter((each) => this.isInRange(each))
      .sort((a, b) => sortKey(a) - sortKey(b));
  }

  /** The estimates of the sources that are, or may be, off frequency. */
  get crystals(): SourcePpmEvent[] {
    const matters = ({ ppm, alternative }: SourcePpmEvent): boolean =>
      isWorthCorrecting({ ppm }) || alternative !== undefined;
    return [...this.estimates.values()].filter(matters);
  }

  /** The tuners under `ppm: auto` that have found channels, but heard too little of them to learn the crystal. */
  get uncorrected(): string[] {
    const isUncorrected = ({ name, spec }: ScannedSource): boolean =>
      isTuner(spec) &&
      spec.ppm === "auto" &&
      !this.estimates.has(name) &&
      this.channels.some(({ source }) => source === name);
    return this.sources.filter(isUncorrected).map(({ name }) => name);
  }

  /** The entries of `sources` in a YAML file. Channels of unknown frequency are left out. */
  get configuration(): object[] {
    return this.sources.flatMap(({ name, spec, sweep }) => {
      const found = this.channels.flatMap(({ source, frequency, colourCodes }) =>
        source === name && frequency !== null ? [{ frequency, colourCodes }] : [],
      );
      if (found.length === 0) return [];
      const ppm = this.crystals.find((each) => each.name === name)?.ppm ?? 0;
      const dropsCenter =
        sweep || (isTuner(spec) && found.some(({ frequency }) => isOnDcSpike(frequency, spec.center)));
      const keys = { ...keysOf(spec, ppm), ...(dropsCenter && withoutCenter(spec, found)) };
      return [{ name, ...keys, channels: found.map((each) => ({ ...each, frequency: formatHertz(each.frequency) })) }];
    });
  }

  addEvent(event: DibitEvent): void {
    if (event.type === "source.ppm") this.addPpm(event);
    if (event.type === "channel.found" && !this.found.has(event.channel)) {
      const { channel, frequency, system, snr, frequencyError, name: source } = event;
      this.found.set(channel, {
        channel,
        frequency,
        source,
        colourCodes: [],
        system,
        snr,
        frequencyError,
        calls: 0,
        talkgroups: [],
      });
    }
    const known = "channel" in event && event.type !== "alert" ? this.found.get(event.channel) : undefined;
    if (!known || !("colourCode" in event)) return;
    if (event.type === "burst") {
      if (event.integrity !== "failed" && event.snr !== null) known.snr += (event.snr - known.snr) / SNR_BURSTS;
      return;
    }
    // A sweep finds it again on each visit.
    if (event.type === "channel.found") known.snr = event.snr;
    addUnique(known.colourCodes, event.colourCode);
    if (event.type === "site") known.system = event.system;
    if (event.type === "call.end") {
      known.calls++;
      if (event.group) addUnique(known.talkgroups, event.destination);
    }
  }

  /** Renames the channels that were found before the crystal was known, as they may not be heard again. */
  private addPpm(event: SourcePpmEvent): void {
    const change = event.ppm - (this.estimates.get(event.name)?.ppm ?? 0);
    this.estimates.set(event.name, event);
    if (!event.applied) return;
    const own = [...this.found.values()].filter(({ source }) => source === event.name);
    for (const { channel } of own) this.found.delete(channel);
    for (const each of own.map((found) => corrected(found, change))) this.found.set(each.channel, each);
  }

  /** A sweep's outer bands reach beyond its range. */
  private isInRange({ source, frequency }: FoundChannel): boolean {
    const sweep = this.sources.find(({ name }) => name === source)?.sweep;
    return !sweep || frequency === null || (sweep.from <= frequency && frequency <= sweep.to);
  }
}
