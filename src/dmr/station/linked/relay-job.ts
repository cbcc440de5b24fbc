/** A linked station reports each over that it relays as it reports a client's request. */
import type { TransmitEndReason } from "../../../events/transmit.js";
import { onlyParties, type Parties } from "../../network/network-burst.js";
import type { Slot } from "../../signals.js";
import type { JobProgress, TransmitJob } from "../messages.js";
import { progress } from "../mobile/tasks.js";
import type { StationSettings } from "../settings.js";

/** `number` counts the slot's overs. The body stays empty, because the bursts are still to come. */
export function relayJob(
  number: number,
  slot: Slot,
  parties: Parties | null,
  { access }: StationSettings,
): TransmitJob {
  return {
    ...{
      id: `network-${slot}-${number}`,
      kind: "network",
      destination: null,
      group: false,
      ...(parties && onlyParties(parties)),
    },
    ...{ emergency: false, slot, access, wait: true },
    body: { kind: "blocks", parts: [], preambles: 0, awaits: null },
  };
}

export interface RelayedOver {
  job: TransmitJob;
  startTime: number;
}

export const granted = ({ job }: RelayedOver, time: number): JobProgress =>
  progress(job, time, { stage: "granted", attempt: 1 });

export const sent = ({ job, startTime }: RelayedOver, time: number, reason: TransmitEndReason): JobProgress =>
  progress(job, time, { stage: "sent", reason, duration: time - startTime }, true);
