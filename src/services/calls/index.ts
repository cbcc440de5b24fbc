import type { OperatorFunction } from "rxjs";
import { perLane, run } from "../../link/machine.js";
import type { LinkSignal } from "../../link/signals.js";
import type { CallReport } from "./call.js";
import { callTracker } from "./tracker.js";

/** Calls, their voice, and the positions sent within them. Every `callId` starts with `callIdPrefix`. */
export function trackCalls(callIdPrefix: string): OperatorFunction<LinkSignal, CallReport> {
  return run(perLane(callTracker({ idPrefix: callIdPrefix, xptSite: false })));
}
