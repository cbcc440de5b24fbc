import type { OperatorFunction } from "rxjs";
import { DataType } from "../../link/data-types.js";
import { matches } from "../../link/layout.js";
import { type Machine, perLane, run } from "../../link/machine.js";
import type { Lane, LinkSignal } from "../../link/signals.js";
import { SHORT_LCS } from "../signalling/short-lc.js";
import { XPT_CSBKS } from "../signalling/vendors.js";
import type { Call, CallReport } from "./call.js";
import { callTracker } from "./tracker.js";

interface Carrier {
  /** Hytera's voice LCs have 16-bit addresses on an XPT site, and 24-bit ones elsewhere. */
  xptSite: boolean;
  lanes: Partial<Record<Lane, Call | null>>;
}

function revealsXpt(signal: LinkSignal): boolean {
  if (signal.kind === "shortLc") return matches(SHORT_LCS.XPT_Site, signal.payload);
  if (signal.kind !== "data" || signal.dataType !== DataType.csbk || signal.integrity === "failed") return false;
  return matches(XPT_CSBKS.XPT_Site_Status, signal.payload);
}

function carrierTracker(idPrefix: string): Machine<Carrier, CallReport> {
  const [plain, xpt] = [false, true].map((xptSite) => perLane(callTracker({ idPrefix, xptSite })));
  return {
    initial: { xptSite: false, lanes: plain.initial },
    step(carrier, signal) {
      const xptSite = carrier.xptSite || revealsXpt(signal);
      const { state: lanes, outputs } = (xptSite ? xpt : plain).step(carrier.lanes, signal);
      return { state: lanes === carrier.lanes && xptSite === carrier.xptSite ? carrier : { xptSite, lanes }, outputs };
    },
  };
}

/** Calls, their voice, and the positions sent within them. Every `callId` starts with `callIdPrefix`. */
export function trackCalls(callIdPrefix: string): OperatorFunction<LinkSignal, CallReport> {
  return run(carrierTracker(callIdPrefix));
}
