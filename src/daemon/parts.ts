/**
 * The parts that a configuration may ask for. Each is undefined without its key, and is imported only with it, which
 * keeps the start-up of `decode` short.
 */
import type { Audio } from "../audio/audio.js";
import type { Log } from "../common/log.js";
import type { Config } from "../config/load.js";
import type { OpenHistory } from "../history/history.js";
import type { NetworkRouter } from "../networks/router.js";
import type { Source } from "./messages.js";
import type { Names } from "./names.js";
import type { EventSource } from "./reception.js";

/** A YAML file's content, or what a command has made of its flags. */
export type DaemonConfig = Partial<Omit<Config, "sources">> & { sources: readonly Source[] };

/** With `mayReload`, there are names even without lists, as a reload can bring some. */
export async function readNames(config: DaemonConfig, log: Log, mayReload: boolean): Promise<Names | undefined> {
  if (!(mayReload || config.radios?.length || config.talkgroups?.length)) return undefined;
  return new (await import("./names.js")).Names(config, (message) => log.warn(message));
}

export async function createAudio(config: DaemonConfig, log: Log, isServed: boolean): Promise<Audio | undefined> {
  const { vocoder, ambeServer, speaker, recordings } = config;
  if (vocoder === "none" || !(isServed || speaker || recordings)) return undefined;
  const { Audio } = await import("../audio/audio.js");
  const settings = { ambeServer: vocoder === "ambe-server" ? ambeServer : undefined, speaker, recordings };
  return new Audio(settings, log);
}

export async function openHistory(
  { history }: DaemonConfig,
  log: Log,
  onError?: (error: Error) => void,
): Promise<OpenHistory | undefined> {
  if (!history) return undefined;
  const { History } = await import("../history/history.js");
  return History.open(history, log).catch((error: Error) => {
    if (!onError) throw error;
    onError(error);
    return undefined;
  });
}

export async function createNetworks(
  { networks, sources }: DaemonConfig,
  log: Log,
): Promise<NetworkRouter | undefined> {
  if (!networks?.length) return undefined;
  return new (await import("../networks/router.js")).NetworkRouter(networks, sources, log);
}

/** In the order in which they start: the calls that a crash has cut, other sites, networks and alerts. */
export async function createEventSources(
  config: DaemonConfig,
  log: Log,
  { stored, audio, networks }: { stored?: OpenHistory; audio?: Audio; networks?: NetworkRouter },
): Promise<EventSource[]> {
  const { sites, alerts } = config;
  const sources: EventSource[] = [];
  const cutCalls = stored?.cutCalls;
  if (cutCalls) sources.push({ run: async (bus) => bus.publish(cutCalls.ends(audio?.repaired ?? [])) });
  if (sites) {
    const { SiteRelay } = await import("../multisite/relay.js");
    sources.push(new SiteRelay(sites, log, stored?.history, [...(stored?.previousRun.events ?? [])]));
  }
  if (networks) sources.push({ run: (bus, _, stop) => networks.run(bus, stop) });
  if (alerts) sources.push((await import("./alerts.js")).alertSource(config, log));
  return sources;
}
