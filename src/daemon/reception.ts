/** Runs sources into a bus, and the bus into outputs. */

import { once } from "node:events";
import type { Observable } from "rxjs";
import { EventBus, type Publication, type Stage } from "../bus/bus.js";
import type { Output } from "../bus/output.js";
import type { Log } from "../common/log.js";
import { followTrunking, type SitePlan, type TrunkingReducerState } from "../dmr/trunking/index.js";
import type { NetworkRouter } from "../networks/router.js";
import type { Follower } from "./follow/follower.js";
import type { Source } from "./messages.js";
import { SourceSet } from "./sources/source-set.js";
import { type Supervision, Supervisor } from "./sources/supervisor.js";
import { threadsOf } from "./sources/thread.js";

/** A source of events rather than samples. It runs until it is stopped, and awaits `ready` between batches. */
export interface EventSource {
  run(bus: EventBus, ready: () => Promise<void>, stop: AbortSignal): Promise<void>;
}

export interface Reception {
  sources: readonly Source[];
  /** Each value replaces `sources`. It needs `linger`. */
  changes?: Observable<readonly Source[]>;
  eventSources: readonly EventSource[];
  scheduler?: Supervision["scheduler"];
  networks?: NetworkRouter;
  signals?: Supervision["signals"];
  log: Log;
  trunking?: readonly SitePlan[];
  /** Takes the trunking state after each batch of events. */
  onTrunking?(state: TrunkingReducerState): void;
  /** Events pass through these, in order, before the outputs see them. */
  stages: readonly Stage[];
  /** Started in order, before any source opens. */
  outputs: readonly Output[];
  stop: AbortSignal;
  /** The last `seq` of the previous run. */
  lastSeq?: number;
  /** Keep running after the last source has ended, until stopped. Without it, a source that fails is an error. */
  linger?: boolean;
  /** Makes the ids repeatable. By default, each opening of a source gets a random prefix. */
  callIdPrefix?: string;
  /** Takes the share of a file that has been read. */
  onProgress?(share: number): void;
}

const idPrefixOf = ({ callIdPrefix }: Reception): string => callIdPrefix ?? crypto.randomUUID().slice(-12);

async function runSources(bus: EventBus, reception: Reception, follower?: Follower): Promise<void> {
  const { sources, changes, eventSources, outputs, linger, onProgress } = reception;
  const failed = new AbortController();
  const stop = AbortSignal.any([reception.stop, failed.signal]);
  const fail = (error: unknown): null => {
    failed.abort(error);
    return null;
  };
  const ready = async (): Promise<void> => {
    if (!stop.aborted) await Promise.all([...outputs, reception.networks].map((output) => output?.ready?.()));
  };
  const supervision: Omit<Supervision, "bus" | "stop"> = {
    runThread: threadsOf(new URL("./worker.js", import.meta.url)),
    scheduler: reception.scheduler,
    networks: reception.networks,
    signals: reception.signals,
    follower,
    callIdPrefix: () => idPrefixOf(reception),
    pace(progress) {
      if (progress !== null) onProgress?.(progress);
      return ready();
    },
  };
  const running = new SourceSet(
    (source, stop) => new Supervisor(source, { ...supervision, bus: bus.forSource(source), stop }).run().catch(fail),
    stop,
  );
  running.change(sources);
  const changing = changes?.subscribe((changed) => {
    bus.announceSources(changed.map(({ name }) => name));
    running.change(changed);
  });
  const eventSourcesEnded = Promise.all(eventSources.map((source) => source.run(bus, ready, stop).catch(fail)));
  if (linger && !stop.aborted) await once(stop, "abort");
  changing?.unsubscribe();
  const [error] = await Promise.all([running.ended(), eventSourcesEnded]);
  failed.signal.throwIfAborted();
  if (error && !linger) throw error;
}

/** Settles when the sources have ended and the outputs have stopped. */
export async function runReception(reception: Reception): Promise<void> {
  const trunking = { sites: reception.trunking, idPrefix: idPrefixOf(reception) };
  // Only a service on real sources retunes, and keeps what it learns.
  const follower =
    reception.linger && !reception.sources.some(({ spec }) => spec.type === "demo")
      ? new (await import("./follow/follower.js")).Follower(
          trunking,
          (message) => reception.log.warn(message),
          reception.onTrunking,
        )
      : undefined;
  const bus = new EventBus(
    reception.stages,
    reception.lastSeq,
    follower?.stage ?? followTrunking<Publication>(trunking, reception.onTrunking),
  );
  const started: Output[] = [];
  try {
    for (const output of reception.outputs) {
      await output.start(bus);
      started.push(output);
    }
    await runSources(bus, reception, follower);
  } finally {
    follower?.close();
    await bus.close();
    await Promise.all(started.map((output) => output.stop?.()));
  }
}
