import { buffer, type MonoTypeOperatorFunction, mergeMap, type Observable, pipe } from "rxjs";
import type { ReceiverEvent } from "./settings.js";

/**
 * Sorts events by time, and keeps the order within each channel: one that is dated back, as `call.start` may be, stays
 * behind the event before it. Each channel's events must be adjacent.
 */
function sortByTime(events: readonly ReceiverEvent[]): ReceiverEvent[] {
  let channel: string | undefined;
  let time = -Infinity;
  const timed = events.map((event) => {
    const own = "channel" in event ? event.channel : undefined;
    if (own !== channel) time = -Infinity;
    channel = own;
    if ("streamTime" in event) time = Math.max(time, event.streamTime);
    return { event, time };
  });
  return timed.sort((a, b) => a.time - b.time).map(({ event }) => event);
}

/** Interleaves the events of each step, which come channel by channel. */
export function interleaveSteps(steps: Observable<unknown>): MonoTypeOperatorFunction<ReceiverEvent> {
  return pipe(buffer(steps), mergeMap(sortByTime));
}
