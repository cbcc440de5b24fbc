/** Reads the channels of an sdrtrunk playlist. */
import type { XmlElement } from "@rgrove/parse-xml";
import type { ListKind } from "../names/entry.js";
import {
  childrenOf,
  decoderOf,
  entriesOfAlias,
  isDmrChannel,
  isEnabled,
  parsePlaylist,
  typeOf,
} from "../names/playlist.js";
import { ownList } from "./lists.js";
import {
  asWritten,
  channelTable,
  listsBothSlots,
  type NumberedFrequency,
  type Numbering,
  slotNumberingOf,
} from "./numbering.js";
import { readListening } from "./sdrtrunk-aliases.js";
import type { Context, Setup, Site } from "./setup.js";
import { parseFrequency, quoted } from "./values.js";

/** Connect Plus has the most slots of Motorola's systems. */
const MAX_MOTOROLA_SLOTS = 30;

/** dibit's key for each type of stream. */
const STREAM_KEYS: [RegExp, string][] = [
  [/rdio/i, "rdioScanner"],
  [/openmhz/i, "openMhz"],
  [/broadcastify_?call/i, "broadcastify"],
  [/icecast|broadcastify/i, "icecast"],
];

/** A site's channel is often just called "Control", but its name also goes to the traffic channels. */
function nameOf({ attributes: { system, site, name } }: XmlElement): string {
  const isGeneric = (system || site) && /^\s*(control( channel)?|cc)\s*$/i.test(name ?? "");
  return [...new Set([system, site, isGeneric ? "" : name].map((part) => part?.trim()))].filter(Boolean).join(" ");
}

/** Many users enable no channel, and start each by hand. */
function listenedChannels(playlist: XmlElement): XmlElement[] {
  const channels = childrenOf(playlist, "channel").filter(isDmrChannel);
  return channels.some(isEnabled) ? channels.filter(isEnabled) : channels;
}

function frequenciesOf(channel: XmlElement, { omit }: Context): number[] {
  const [source] = childrenOf(channel, "source_configuration");
  const written = [source?.attributes.frequency, ...childrenOf(source, "frequency").map(({ text }) => text)];
  const frequencies = written.flatMap((text) => {
    const frequency = parseFrequency(text);
    if (text !== undefined && !frequency) omit(`${quoted(nameOf(channel))}: ${quoted(text)} is not a frequency.`);
    return frequency ?? [];
  });
  return [...new Set(frequencies)];
}

/** Until August 2023, `lsn` counted slots. */
function chooseNumbering(rows: readonly NumberedFrequency[], subject: string, { system, omit }: Context): Numbering {
  if (!listsBothSlots(rows)) return asWritten;
  if (system) return slotNumberingOf(system);
  const isTier3 = rows.some(([number]) => number > MAX_MOTOROLA_SLOTS);
  const assumed = isTier3 ? "Tier III, where 3 and 4" : "Capacity Plus or Connect Plus, where 1 and 2";
  omit(`${subject}: its numbers are taken as slots of ${assumed} are channel 1. If that is wrong, use --system.`);
  return slotNumberingOf(isTier3 ? "tier3" : "capacity-plus");
}

function planOf(channel: XmlElement, context: Context): Map<number, number> {
  const subject = quoted(nameOf(channel));
  const rows = childrenOf(decoderOf(channel), "timeslot").flatMap(({ attributes }): NumberedFrequency[] => {
    const { lsn = "", downlink } = attributes;
    const frequency = parseFrequency(downlink);
    if (/^\d+$/.test(lsn) && frequency) return [[Number(lsn), frequency]];
    context.omit(`${subject}: number ${quoted(lsn)} with the frequency ${quoted(downlink)} is left out.`);
    return [];
  });
  return channelTable(rows, chooseNumbering(rows, subject, context), subject, context);
}

function readSites(playlist: XmlElement, context: Context): Site[] {
  const all = childrenOf(playlist, "channel");
  for (const channel of all.filter((each) => !isDmrChannel(each))) {
    const decoder = typeOf(decoderOf(channel)).replace(/^decodeConfig/i, "");
    context.omit(`${quoted(nameOf(channel))} is left out: its decoder is ${quoted(decoder)}, not DMR.`);
  }
  const listened = new Set(listenedChannels(playlist));
  return all.filter(isDmrChannel).map((channel) => {
    const name = nameOf(channel);
    const site = { name, control: frequenciesOf(channel, context), channels: planOf(channel, context) };
    const isDisabled = !listened.has(channel);
    if (isDisabled) context.omit(`${quoted(name)} is not enabled, so no tuner listens to it.`);
    else if (site.control.length === 0) context.omit(`${quoted(name)} has no frequency to listen on.`);
    return { ...site, isDisabled };
  });
}

function omitSettings(playlist: XmlElement, { omit }: Context): void {
  for (const stream of childrenOf(playlist, "stream")) {
    const key = STREAM_KEYS.find(([pattern]) => pattern.test(typeOf(stream)))?.[1];
    const advice = key ? ` Set it up under "${key}", with its key or password.` : "";
    omit(`The stream ${quoted(stream.attributes.name)} is left out.${advice}`);
  }
  const channels = listenedChannels(playlist);
  const uses = (setting: string): boolean =>
    channels.some((channel) => childrenOf(childrenOf(channel, setting)[0]).length > 0);
  if (uses("record_configuration")) omit("The channels' recorders of baseband, bits and voice frames are left out.");
  if (uses("event_log_configuration")) omit('The channels\' event logs are left out. See "history".');
}

export function readSdrtrunk(text: string, context: Context): Setup {
  const playlist = parsePlaylist(text);
  const sites = readSites(playlist, context);
  omitSettings(playlist, context);
  const entries = childrenOf(playlist, "alias").flatMap(entriesOfAlias);
  const listOf = (kind: ListKind): string[] =>
    entries.some((entry) => entry.kind === kind) ? ownList(text, kind, context) : [];
  // Several frequencies without a plan are the control channels of a site whose plan is to be learned.
  const isTrunked = ({ control, channels }: Site): boolean => channels.size > 0 || control.length > 1;
  return {
    format: "an sdrtrunk playlist",
    carriers: sites
      .filter((site) => !isTrunked(site) && !site.isDisabled)
      .flatMap(({ name, control }) => control.map((frequency) => ({ name, frequency }))),
    sites: sites.filter(isTrunked),
    listening: readListening(playlist, listenedChannels(playlist), context),
    radios: listOf("radios"),
    talkgroups: listOf("talkgroups"),
  };
}
