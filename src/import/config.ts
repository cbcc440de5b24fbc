/** Turns a set-up into the keys of dibit's YAML file, within that file's rules. */
import { defaultChannelName, formatHertz } from "../common/hertz.js";
import { chooseCenter } from "../sdr/band.js";
import { RTL_SDR_LIMITS } from "../sdr/rtlsdr/index.js";
import { hasRestChannel } from "./numbering.js";
import type { Carrier, Context, Setup, Site } from "./setup.js";
import { plainText, quoted } from "./values.js";

const MAX_SOURCES = 32;
const MAX_CHANNELS = 1024;
const MAX_PLANS = 256;
const MAX_TALKGROUPS = 4096;
/** Leaves room within 64 characters for a number that makes the name unique. */
const MAX_NAME_LENGTH = 58;
/** A Capacity Plus or XPT site has no more. */
const MAX_REPEATERS = 8;

type Keys = Record<string, unknown>;

const nameOf = (text: string): string => plainText(plainText(text.replaceAll(",", " ")).slice(0, MAX_NAME_LENGTH));

const unlessEmpty = <Item>(items: Item[]): Item[] | undefined => (items.length > 0 ? items : undefined);

function limited<Item>(items: readonly Item[], limit: number, what: string, { omit }: Context): Item[] {
  if (items.length > limit) omit(`Only the first ${limit} of ${items.length} ${what} are kept.`);
  return items.slice(0, limit);
}

/** Returns a function that writes a source's channels. No frequency comes twice in a source, and no name in the file. */
function channelWriter(context: Context): (carriers: readonly Carrier[]) => Keys[] {
  const names = new Set<string>();
  function channelOf({ name, frequency }: Carrier): Keys {
    const wanted = nameOf(name) || defaultChannelName(frequency);
    let unique = wanted;
    for (let n = 2; names.has(unique); n++) unique = `${wanted} ${n}`;
    names.add(unique);
    return { name: unique === defaultChannelName(frequency) ? undefined : unique, frequency: formatHertz(frequency) };
  }
  return (carriers) => {
    const distinct = new Map<number, Carrier>();
    for (const carrier of carriers) {
      const { name } = distinct.get(carrier.frequency) ?? carrier;
      if (name === carrier.name) distinct.set(carrier.frequency, carrier);
      else if (carrier.name) context.omit(`${quoted(carrier.name)} shares a channel with ${quoted(name)}.`);
    }
    return limited([...distinct.values()], MAX_CHANNELS, "channels", context).map(channelOf);
  };
}

function carriersOf({ name }: Site, frequencies: readonly number[]): Carrier[] {
  const distinct = [...new Set(frequencies)];
  const suffixed = (frequency: number): string => `${nameOf(name).slice(0, 40)} ${formatHertz(frequency)}`;
  return distinct.map((frequency) => ({ name: name && distinct.length > 1 ? suffixed(frequency) : name, frequency }));
}

const allFrequencies = ({ control, channels }: Site): number[] => [...control, ...channels.values()];

/** `control` confines a plan to those carriers, but a rest channel may move to any. */
function controlOf(site: Site): number[] {
  const { system, control, channels } = site;
  const mayRest = system ? hasRestChannel(system) : [...channels.keys()].every((number) => number <= MAX_REPEATERS);
  if (!mayRest) return control;
  const planned = [...channels.values()];
  return control.every((frequency) => planned.includes(frequency)) ? [] : [...new Set(allFrequencies(site))];
}

/** A key that is `true`, or else has those of its lists of talkgroups that are not empty. */
function switchWith(lists: Record<string, number[] | undefined>, context: Context): Keys | true {
  const filled = Object.entries(lists).flatMap(([key, list]) =>
    list?.length ? [[key, limited(list, MAX_TALKGROUPS, `talkgroups of "${key}"`, context)]] : [],
  );
  return filled.length > 0 ? Object.fromEntries(filled) : true;
}

/** One RTL-SDR. It stays where it is if every carrier fits in its band, and otherwise follows. */
function assumedSource({ carriers = [], sites = [], listening }: Setup, context: Context): Keys[] {
  const wanted = sites.filter((site) => !site.isDisabled && allFrequencies(site).length > 0);
  const all = [...carriers, ...wanted.flatMap((site) => carriersOf(site, allFrequencies(site)))];
  if (all.length === 0) return [];
  const assumed = "The file gives no tuner that dibit can use, so one RTL-SDR is assumed.";
  const frequencies = all.slice(0, MAX_CHANNELS).map(({ frequency }) => frequency);
  const isPlanned = wanted.every(({ channels }) => channels.size > 0);
  const fits = all.length <= MAX_CHANNELS && chooseCenter(frequencies, RTL_SDR_LIMITS.defaultRate) !== null;
  const stays = fits && isPlanned;
  context.omit(
    stays ? assumed : `${assumed} To use more, give each a source with "name", "serial" and "follow: true".`,
  );
  if (stays) return [{ type: "rtlsdr", channels: channelWriter(context)(all) }];
  if (!fits && wanted.length > 0 && wanted.length + carriers.length > 1) {
    context.omit(
      "One tuner stays with the first trunked site that it hears. Give each other site a source of its own.",
    );
  }
  const watched = wanted.flatMap((site) => carriersOf(site, unlessEmpty(controlOf(site)) ?? allFrequencies(site)));
  const follow = switchWith({ priority: listening?.priority, lockout: listening?.lockout }, context);
  return [{ type: "rtlsdr", follow, channels: channelWriter(context)([...watched, ...carriers]) }];
}

function sourcesOf(setup: Setup, context: Context): Keys[] {
  if (!setup.tuners) return assumedSource(setup, context);
  const channelsOf = channelWriter(context);
  const tuners = limited(setup.tuners, MAX_SOURCES, "sources", context);
  return tuners.map(({ type, keys, center, rate, carriers }, n) => ({
    name: tuners.length > 1 ? `${type}-${n + 1}` : undefined,
    type,
    ...keys,
    center: formatHertz(center),
    rate,
    channels: channelsOf(carriers),
  }));
}

/** A plan that needs no `control` to tell it from other sites goes without, so that it holds if the control channel moves. */
function planOf(site: Site, isOnlySite: boolean): Keys {
  const planned = [...site.channels.values()];
  const control = isOnlySite && site.control.every((each) => planned.includes(each)) ? [] : controlOf(site);
  return {
    name: nameOf(site.name) || undefined,
    system: site.system,
    network: site.network,
    site: site.site,
    control: unlessEmpty(control.map((frequency) => formatHertz(frequency))),
    channels: new Map([...site.channels].map(([number, frequency]) => [number, formatHertz(frequency)])),
  };
}

/** Keys without a value are undefined. */
export function configOf(setup: Setup, context: Context): Keys & { sources: Keys[] } {
  const planned = setup.sites?.filter(({ channels }) => channels.size > 0) ?? [];
  const { listening, sites = [], carriers = [] } = setup;
  const isOnlySite = sites.length + carriers.length === 1;
  if (listening?.records)
    context.omit('Every call is recorded, not only the chosen ones, in "calls" beside the YAML file.');
  return {
    sources: sourcesOf(setup, context),
    trunking: unlessEmpty(
      limited(planned, MAX_PLANS, "channel plans", context).map((site) => planOf(site, isOnlySite)),
    ),
    radios: unlessEmpty([...new Set(setup.radios)]),
    talkgroups: unlessEmpty([...new Set(setup.talkgroups)]),
    speaker: listening && switchWith({ priority: listening.priority, mute: listening.mute }, context),
    recordings: listening?.records ? { path: "calls" } : undefined,
  };
}
