import { formatHertz } from "../common/hertz.js";
import { printable } from "../common/printable.js";
import type { FollowRules } from "../config/follow.js";
import { type Config, loadConfig } from "../config/load.js";
import type { ChannelPlan, SourcePlan } from "../config/plan.js";
import type { StationPlan } from "../config/transmit.js";
import { warnOfUnknownChannels } from "../daemon/alerts.js";
import type { ListKind } from "../names/entry.js";
import { type ListSummary, readLists } from "../names/list.js";
import type { NetworkSettings } from "../networks/networks.js";
import { warn } from "./warn.js";

function channelLine({ name, frequency, colourCodes, slots }: ChannelPlan): string {
  const facts = [
    frequency === null ? "at the centre" : formatHertz(frequency),
    colourCodes ? `colour code ${colourCodes.join(" or ")}` : "any colour code",
    slots ? `slot ${slots.join(" and ")}` : "both slots",
  ];
  return `  ${name}: ${facts.join(", ")}`;
}

function followLine({ priority, hold, lockout, skipEncrypted }: FollowRules): string {
  const lists = Object.entries({ priority, hold, lockout }).filter(([, talkgroups]) => talkgroups.length > 0);
  const rules = [
    ...lists.map(([key, list]) => `${key} ${list.join(" ")}`),
    ...(skipEncrypted ? ["not encrypted"] : []),
  ];
  return ["  retuned to follow calls", ...rules].join(", ");
}

function sourceLines({ name, spec, channels, discover, follow }: SourcePlan): string[] {
  const input =
    "path" in spec ? spec.path : `${spec.type} at ${formatHertz(spec.center)}, ${formatHertz(spec.rate, "S/s")}`;
  return [
    `${name}: ${input}`,
    ...channels.map(channelLine),
    ...(discover ? ["  every channel that is discovered"] : []),
    ...(follow ? [followLine(follow.rules)] : []),
  ];
}

function summaryLine({ path, format, count, example }: ListSummary): string {
  const such = example ? `, such as ${example.id} "${example.name}"` : "";
  return `  ${path}: ${count} ${count === 1 ? "name" : "names"}${such} (${format})`;
}

function listLines(kind: ListKind, paths: readonly string[]): string[] {
  if (paths.length === 0) return [];
  const { names, summaries } = readLists(paths, kind, warn);
  return [`Names of ${kind}: ${names.size}`, ...summaries.map(summaryLine)];
}

function stationLine({ name, id, mode, colourCode, tuning, file, timeout }: StationPlan): string {
  const where = file === null ? `transmits on ${formatHertz(tuning.frequency)}` : `writes to ${file}`;
  return `Station ${name} ${where}: ${mode} mode, id ${id}, colour code ${colourCode}, timeout ${timeout} s`;
}

function transmitLines({ transmit, sources }: Config): string[] {
  if (transmit && !transmit.enabled) return ["Transmitting is off, as transmit.enabled is not true."];
  return sources.flatMap(({ station }) => (station ? stationLine(station) : []));
}

function networkLine({ name, type, channel }: NetworkSettings, sources: Config["sources"]): string {
  const station = sources.find((source) => source.station?.channel.name === channel)?.station;
  const air = station ? `transmitted on ${formatHertz(station.tuning.frequency)}` : "not transmitted";
  return `${name}: ${type}, linked to ${channel}; its traffic is ${air}`;
}

/** Prints the sources and channels as they were understood, with the centres that were chosen. */
export async function check(path: string): Promise<void> {
  const config = await loadConfig(path);
  const { sources, sites, networks = [], radios, talkgroups } = config;
  warnOfUnknownChannels(config, warn);
  const lists = [...listLines("radios", radios), ...listLines("talkgroups", talkgroups)];
  const relayed = sites ? [`${sites.name}: the sites in the stream ${sites.stream} at ${sites.url}`] : [];
  const linked = [...transmitLines(config), ...networks.map((network) => networkLine(network, sources))];
  console.log(
    [`${path} is valid.`, ...sources.flatMap(sourceLines), ...relayed, ...linked, ...lists].map(printable).join("\n"),
  );
}
