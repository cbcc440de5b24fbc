/**
 * The one place where a configuration becomes running parts, for `run`, `demo` and `decode`. Each part is
 * imported only if it is configured, which keeps the start-up of `decode` short.
 */

import { BehaviorSubject, Subject } from "rxjs";
import type { Audio } from "../audio/audio.js";
import type { Output } from "../bus/output.js";
import type { Log } from "../common/log.js";
import type { Config } from "../config/load.js";
import type { OpenHistory } from "../history/history.js";
import type { NetworkRouter } from "../networks/router.js";
import { createOutputs } from "../outputs/outputs.js";
import type { Source } from "./messages.js";
import { type EventSource, type Reception, runReception } from "./reception.js";
import type { Reloader } from "./reload.js";
import type { ServeOptions } from "./serving.js";

/** A YAML file's content, or what a command has made of its flags. */
export type DaemonConfig = Partial<Omit<Config, "sources">> & { sources: readonly Source[] };

export interface DaemonOptions extends Pick<Reception, "stop" | "linger" | "callIdPrefix" | "onProgress"> {
  log: Log;
  /** The command's own outputs, such as its printer. */
  outputs: readonly Output[];
  /** If set, the API and the console are served. */
  serve?: ServeOptions;
  reloader?: Reloader;
  /** If set, a history that cannot be opened is reported here and left out. Otherwise it stops the start. */
  onHistoryError?(error: Error): void;
}

export interface DaemonResult {
  /** Calls that should have been recorded and were not. */
  lostRecordings: number;
}

async function createAudio(config: DaemonConfig, { log, serve }: DaemonOptions): Promise<Audio | undefined> {
  const { vocoder, ambeServer, speaker, recordings } = config;
  if (vocoder === "none" || !(serve || speaker || recordings)) return undefined;
  const { Audio } = await import("../audio/audio.js");
  const settings = { ambeServer: vocoder === "ambe-server" ? ambeServer : undefined, speaker, recordings };
  return new Audio(settings, log);
}

async function openHistory({ history }: DaemonConfig, options: DaemonOptions): Promise<OpenHistory | undefined> {
  if (!history) return undefined;
  const { History } = await import("../history/history.js");
  return History.open(history, options.log).catch((error: Error) => {
    if (!options.onHistoryError) throw error;
    options.onHistoryError(error);
    return undefined;
  });
}

async function createEventSources({ sites }: DaemonConfig, log: Log, stored?: OpenHistory): Promise<EventSource[]> {
  if (!sites) return [];
  const { SiteRelay } = await import("../multisite/relay.js");
  return [new SiteRelay(sites, log, stored?.history, [...(stored?.previousRun.events ?? [])])];
}

async function createNetworks({ networks, sources }: DaemonConfig, log: Log): Promise<NetworkRouter | undefined> {
  if (!networks?.length) return undefined;
  return new (await import("../networks/router.js")).NetworkRouter(networks, sources, log);
}

/** Settles when the sources have ended, or `stop` has aborted, and the outputs have delivered everything. */
export async function runDaemon(config: DaemonConfig, options: DaemonOptions): Promise<DaemonResult> {
  const { log, serve, reloader, linger = false } = options;
  const hasNames = reloader || config.radios?.length || config.talkgroups?.length;
  const readNames = hasNames ? (await import("./names.js")).nameReader((message) => log.warn(message)) : undefined;
  const nameLists = readNames && new BehaviorSubject(readNames(config));
  const naming = nameLists && (await import("../names/stage.js")).addNames(nameLists);
  const audio = await createAudio(config, options);
  const stored = await openHistory(config, options);
  try {
    const [history, recordings] = [stored?.history, config.recordings?.path];
    const configured = await createOutputs(config, { log, isService: linger, audio, history, recordings });
    const eventSources = await createEventSources(config, log, stored);
    const cutCalls = stored?.cutCalls;
    if (cutCalls) eventSources.unshift({ run: async (bus) => bus.publish(cutCalls.ends(audio?.repaired ?? [])) });
    const networks = await createNetworks(config, log);
    if (networks) eventSources.push({ run: (bus, _, stop) => networks.run(bus, stop) });
    if (config.alerts) eventSources.push((await import("./alerts.js")).alertSource(config.alerts));
    const delivering = [history, ...configured].filter((output) => output !== undefined);
    const served = {
      sources: config.sources,
      trunking: config.trunking,
      names: nameLists && (() => nameLists.value),
      recordings,
      audio,
      stored,
      networks,
      delivering,
    };
    const serving = serve && (await import("./serving.js")).createServing(serve, served);

    const changes = new Subject<readonly Source[]>();
    const reload = (changed: Config): (() => void) => {
      const names = readNames?.(changed);
      return () => {
        if (names) nameLists?.next(names);
        serving?.change(changed.sources);
        changes.next(changed.sources);
      };
    };
    const onStarted: Output = {
      start() {
        reloader?.begin(reload);
        if (serving) serve?.onListening?.(serving.server.address);
      },
    };

    await runReception({
      ...options,
      sources: config.sources,
      changes,
      eventSources,
      networks,
      scheduler: serving?.scheduler,
      signals: serving?.signals,
      trunking: config.trunking,
      onTrunking: serving && (({ domains }) => serving.sites.setStates(domains)),
      lastSeq: stored?.previousRun.state.seq,
      stages: [naming, audio?.stage].filter((stage) => stage !== undefined),
      outputs: [audio, ...(serving?.outputs ?? []), ...delivering, ...options.outputs, onStarted].filter(
        (output) => output !== undefined,
      ),
    });
    return { lostRecordings: audio?.link?.dropped ?? 0 };
  } finally {
    await stored?.history.close();
  }
}
