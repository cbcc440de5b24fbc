import { setFlagsFromString } from "node:v8";
import { filter, take } from "rxjs";
import type { Output } from "../bus/output.js";

const V8_FLAGS = ["--max-inlined-bytecode-size=200", "--max-inlined-bytecode-size-cumulative=400"];

/**
 * Makes V8 spend less on optimising code, which is a fifth of a short job's time. It waits until the threads have started,
 * because a changed flag voids Node's cache of its own compiled modules.
 */
export const optimiseForShortJob: Output = {
  start({ events }) {
    events
      .pipe(
        filter(({ type }) => type === "source.opened"),
        take(1),
      )
      .subscribe(() => V8_FLAGS.forEach(setFlagsFromString));
  },
};
