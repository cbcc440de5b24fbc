import { constants } from "node:os";
import { reportBrokenOutput } from "./printing.js";

/** After this long the process ends, whatever still holds it: a reader of its output that has stalled, say. */
const DEADLINE_MS = 3000;

export interface Stopper {
  stop: AbortSignal;
  /** For a command whose work is its standard output. */
  onBrokenOutput(error: NodeJS.ErrnoException): void;
}

/**
 * Asks for an orderly stop at SIGINT or SIGTERM. That is how a service ends, but a `job` has been cut short and says
 * so in its exit status. A second signal changes nothing: under `npm start`, one Ctrl-C arrives twice.
 */
export function stopOnSignals(kind: "service" | "job"): Stopper {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.on(signal, () => {
      if (kind === "job") process.exitCode = 128 + constants.signals[signal];
      setTimeout(() => process.exit(), DEADLINE_MS).unref();
      controller.abort();
    });
  }
  return {
    stop: controller.signal,
    onBrokenOutput(error) {
      reportBrokenOutput(error);
      controller.abort();
    },
  };
}
