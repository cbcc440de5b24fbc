import { once, setMaxListeners } from "node:events";
import type { DibitError } from "../common/errors.js";
import type { Output } from "../outputs/output.js";
import { EventBus, type Stage } from "./bus.js";
import type { Source } from "./messages.js";
import { type Supervision, Supervisor } from "./supervisor.js";
import { threadsOf } from "./thread.js";

export interface DaemonOptions {
  sources: readonly Source[];
  /** Events pass through these, in order, before the outputs see them. */
  stages?: readonly Stage[];
  /** Started in order, before any source opens. */
  outputs: readonly Output[];
  stop: AbortSignal;
  /** Where an earlier run has left the numbering. */
  lastSeq?: number;
  /** Serve on after the last source has ended, until stopped. Otherwise a source that breaks off is an error. */
  linger?: boolean;
  /** For output that is the same every time. By default no two openings of a source share call ids. */
  callIdPrefix?: string;
  onProgress?(share: number): void;
}

async function receiveAll(bus: EventBus, options: DaemonOptions): Promise<void> {
  const { sources, outputs, linger, callIdPrefix, onProgress } = options;
  const failed = new AbortController();
  const stop = AbortSignal.any([options.stop, failed.signal]);
  setMaxListeners(0, stop);
  const supervision: Supervision = {
    bus,
    stop,
    runThread: threadsOf(new URL("./worker.js", import.meta.url)),
    callIdPrefix: () => callIdPrefix ?? crypto.randomUUID().slice(-12),
    async pace(progress) {
      if (progress !== null) onProgress?.(progress);
      if (!stop.aborted) await Promise.all(outputs.map((output) => output.ready?.()));
    },
  };
  const supervise = (source: Source): Promise<DibitError | null> =>
    new Supervisor(source, supervision).run().catch((error) => {
      failed.abort(error);
      return null;
    });
  const fault = (await Promise.all(sources.map(supervise))).find(Boolean);
  failed.signal.throwIfAborted();
  if (fault && !linger) throw fault;
  if (linger && !stop.aborted) await once(stop, "abort");
}

/** The one way from samples to outputs, for `run`, `demo` and `decode` alike. Settles when all has been delivered. */
export async function runDaemon(options: DaemonOptions): Promise<void> {
  const bus = new EventBus(options.stages, options.lastSeq);
  const started: Output[] = [];
  try {
    for (const output of options.outputs) {
      await output.start(bus);
      started.push(output);
    }
    await receiveAll(bus, options);
  } finally {
    await bus.close();
    await Promise.all(started.map((output) => output.stop?.()));
  }
}
