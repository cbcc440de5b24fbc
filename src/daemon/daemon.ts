/**
 * The one place where a configuration becomes running parts, for `run`, `demo` and `decode`.
 *
 *   a worker for each source ─┐
 *   networks, other sites ────┴─ trunking, following ─ bus ─ names ─ audio ─ server, history, outputs
 *
 * In this folder:
 *
 *   parts.ts, serving.ts      create the parts; names.ts, alerts.ts and log.ts adapt some of them to the bus
 *   reception.ts              runs the sources into the bus, and the bus into the outputs
 *   worker.ts, messages.ts    a source's thread, and what passes between it and the main thread
 *   sources/                  starting and reopening those threads, and batching their events
 *   tuner/                    automatic gain and ppm
 *   follow/, scan/            retuning: to calls, or across a range
 *   transmit/                 a station in its worker, and the clients' requests to it
 *   signal/, trunking/        the reports on a channel's signal and on trunked sites
 *   reload.ts, editing/       changing the configuration while it runs: by SIGHUP, or from the console
 */

import { Subject } from "rxjs";
import type { Output } from "../bus/output.js";
import type { Log } from "../common/log.js";
import type { Config } from "../config/load.js";
import { createOutputs } from "../outputs/outputs.js";
import type { Source } from "./messages.js";
import { createAudio, createEventSources, createNetworks, type DaemonConfig, openHistory, readNames } from "./parts.js";
import { type Reception, runReception } from "./reception.js";
import type { Reloader } from "./reload.js";
import type { ServeOptions } from "./serving.js";

export type { DaemonConfig };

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

const present = <Part>(...parts: (Part | undefined)[]): Part[] => parts.filter((part) => part !== undefined);

/** Settles when the sources have ended, or `stop` has aborted, and the outputs have delivered everything. */
export async function runDaemon(config: DaemonConfig, options: DaemonOptions): Promise<DaemonResult> {
  const { log, serve, reloader, linger = false } = options;
  const { sources, trunking } = config;
  const names = await readNames(config, log, reloader !== undefined);
  const audio = await createAudio(config, log, serve !== undefined);
  const stored = await openHistory(config, log, options.onHistoryError);
  try {
    const [history, recordings] = [stored?.history, config.recordings?.path];
    const configured = await createOutputs(config, { log, isService: linger, audio, history, recordings });
    const delivering = present<Output>(history, ...configured);
    const networks = await createNetworks(config, log);
    const eventSources = await createEventSources(config, log, { stored, audio, networks });
    const served = { sources, trunking, names: names?.current, recordings, audio, stored, networks, delivering };
    const serving = serve && (await import("./serving.js")).createServing(serve, served);

    const changes = new Subject<readonly Source[]>();
    const prepareReload = (changed: Config): (() => void) => {
      const applyNames = names?.prepare(changed);
      return () => {
        applyNames?.();
        serving?.change(changed.sources);
        changes.next(changed.sources);
      };
    };
    const onStarted: Output = {
      start() {
        reloader?.begin(prepareReload);
        if (serving) serve?.onListening?.(serving.server.address);
      },
    };

    await runReception({
      ...options,
      sources,
      changes,
      eventSources,
      networks,
      scheduler: serving?.scheduler,
      signals: serving?.signals,
      trunking,
      onTrunking: serving && (({ domains }) => serving.sites.setStates(domains)),
      lastSeq: stored?.previousRun.state.seq,
      stages: present(names?.stage, audio?.stage),
      outputs: present<Output>(audio, ...(serving?.outputs ?? []), ...delivering, ...options.outputs, onStarted),
    });
    return { lostRecordings: audio?.link?.dropped ?? 0 };
  } finally {
    await stored?.history.close();
  }
}
