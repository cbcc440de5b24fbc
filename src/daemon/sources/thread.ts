import { Worker } from "node:worker_threads";
import { DibitError } from "../../common/errors.js";
import type { KeptSamples } from "../../rx/signal/kept-samples.js";
import type { Batch, FromWorker, Opened, ToWorker, WorkerJob } from "../messages.js";

/** How long a worker may take to close its source and end its calls. */
const GRACE_MS = 1000;

export interface ThreadListener {
  /** `send` passes a command to the source's station or tuner. */
  opened(opened: Opened, send: (command: ToWorker) => void): void;
  /** The worker posts no further batch until this has settled. */
  take(batch: Batch): Promise<void>;
  samples?(samples: KeptSamples | null): void;
}

export type RunThread = (job: WorkerJob, listener: ThreadListener, stop: AbortSignal) => Promise<void>;

/** Names the function and line for a bug report. Every client sees the message, so directories are left out. */
function crash(status: number, cause?: Error): DibitError {
  const [, caller = "", line] = /^ +at (\S+ )?.*?([\w-]+\.js:\d+)/m.exec(cause?.stack ?? "") ?? [];
  const location = line && caller + line;
  const reason = cause
    ? `${cause.message}${location ? ` (${location})` : ""}`
    : `its thread exited with status ${status}`;
  return new DibitError("receiver-crashed", `The receiver crashed, which is a bug in dibit: ${reason}.`, { cause });
}

/** Runs jobs in workers. A run settles when its source has ended or was stopped, and rejects with a DibitError. */
export function threadsOf(script: URL): RunThread {
  return async (job, listener, stop) => {
    const worker = new Worker(script, { workerData: job });
    const send = (message: ToWorker): void => worker.postMessage(message);
    let deadline: NodeJS.Timeout | undefined;
    const onStop = (): void => {
      send("stop");
      deadline = setTimeout(() => worker.terminate(), GRACE_MS);
    };
    stop.addEventListener("abort", onStop);
    try {
      await new Promise<void>((resolve, reject) => {
        worker.on("message", (message: FromWorker) => {
          if (message.kind === "opened") listener.opened(message.opened, send);
          else if (message.kind === "batch") listener.take(message.batch).then(() => send("taken"), reject);
          else if (message.kind === "samples") listener.samples?.(message.samples);
          else if (message.kind === "failed") reject(new DibitError(message.code, message.message));
          else resolve();
        });
        // `error` can overtake messages that were posted before it, so wait for `exit`, which comes last.
        let failure: Error | undefined;
        worker.on("error", (error) => {
          failure = error;
        });
        worker.on("exit", (status) => {
          if (stop.aborted) resolve();
          else reject(crash(status, failure));
        });
      });
    } finally {
      stop.removeEventListener("abort", onStop);
      clearTimeout(deadline);
      await worker.terminate();
    }
  };
}
