/** The server, with the health, metrics and transmit scheduler that it exposes. */

import { isDeepStrictEqual } from "node:util";
import type { Logger } from "pino";
import type { Audio } from "../audio/audio.js";
import type { Output } from "../bus/output.js";
import type { SitePlan } from "../dmr/trunking/index.js";
import type { OpenHistory } from "../history/history.js";
import type { NameLists } from "../names/stage.js";
import type { NetworkRouter } from "../networks/router.js";
import { Health } from "../server/health.js";
import type { EditingServices } from "../server/http/editing.js";
import { Metrics } from "../server/metrics.js";
import { EventServer } from "../server/server.js";
import type { ListedChannel, ServerSettings } from "../server/settings.js";
import { sourceLog } from "./log.js";
import type { Source } from "./messages.js";
import { SignalInspector } from "./signal/inspector.js";
import { StationFileLinks } from "./transmit/file-links.js";
import { TransmitScheduler } from "./transmit/scheduler.js";
import { SiteDirectory } from "./trunking/site-directory.js";

export interface ServeOptions {
  settings: ServerSettings;
  log: Logger;
  /** Take a free port if the configured one is in use. */
  anyPort?: boolean;
  editing?: EditingServices;
  /** Called with `host:port`, before any source opens. */
  onListening?(address: string): void;
}

interface ServedParts {
  sources: readonly Source[];
  /** The folder. */
  recordings?: string;
  audio?: Audio;
  stored?: OpenHistory;
  networks?: Pick<NetworkRouter, "health">;
  trunking?: readonly SitePlan[];
  names?(): NameLists;
  /** The outputs whose links health reports. */
  delivering: readonly Output[];
}

export interface Serving {
  server: EventServer;
  scheduler: TransmitScheduler;
  signals: SignalInspector;
  sites: SiteDirectory;
  outputs: Output[];
  /** Replaces the sources after a reload. */
  change(sources: readonly Source[]): void;
}

const namesOf = (sources: readonly Source[]): string[] => sources.map(({ name }) => name);

function listChannels(sources: readonly Source[]): ListedChannel[] {
  return sources.flatMap((source) =>
    source.channels.map(({ name, frequency }) => ({ name, frequency, source: source.name })),
  );
}

export function createServing({ settings, log, anyPort, editing }: ServeOptions, parts: ServedParts): Serving {
  const { sources, recordings, audio, stored, delivering, trunking = [], names } = parts;
  const stationFiles = new StationFileLinks(log);
  stationFiles.setSources(sources);
  const health = new Health(
    { history: stored !== undefined, recordings: recordings !== undefined },
    () => [...[...delivering, audio].flatMap((output) => output?.link ?? []), ...stationFiles.links],
    () => parts.networks?.health() ?? [],
  );
  health.setSources(namesOf(sources));
  const metrics = new Metrics();
  const scheduler = new TransmitScheduler();
  const signals = new SignalInspector();
  const sites = new SiteDirectory(trunking, (radio) => names?.().radios.get(radio));
  const server = new EventServer({
    settings,
    log,
    anyPort,
    editing,
    audio,
    previousRun: stored?.previousRun,
    transmitters: scheduler,
    channels: listChannels(sources),
    services: { health, metrics, signals, sites, history: stored?.history, names, recordings, map: settings.map },
  });
  let listed = sources;
  return {
    server,
    scheduler,
    signals,
    sites,
    outputs: [stationFiles, health, metrics, signals, sites, server, sourceLog(log)],
    change(changed) {
      // An unchanged source keeps the channels that it has discovered.
      const removed = listed.filter((old) => !changed.some((source) => isDeepStrictEqual(source, old)));
      const added = changed.filter((source) => !listed.some((old) => isDeepStrictEqual(source, old)));
      server.replaceChannels(namesOf(removed), listChannels(added));
      health.setSources(namesOf(changed));
      stationFiles.setSources(changed);
      listed = changed;
    },
  };
}
