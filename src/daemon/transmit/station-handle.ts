import { DibitError } from "../../common/errors.js";
import type { StationPlan } from "../../config/transmit.js";
import { streamTimeOf } from "../../events/stream-time.js";
import type { ReceiverEvent } from "../../rx/settings.js";
import type { ModemCommand } from "../../tx/modem.js";
import { transmitEvent } from "./events.js";

/** Larger than the station's own queue, so this limit is reached only if the station has stalled. */
const MAX_PENDING = 64;

type Progress = Extract<ReceiverEvent, { transmissionId: string }>;

/** The final event of a transmission that its source has cut off. */
function stopped(latest: Progress, streamTime: number): ReceiverEvent {
  const { attempt: _, duration: __, ...common } = { attempt: 0, duration: 0, ...latest };
  const ended = { ...common, streamTime, final: true, reason: "stopped" } as const;
  return latest.type === "transmit.queued"
    ? { ...ended, type: "transmit.denied" }
    : { ...ended, type: "transmit.failed" };
}

/** The main thread's handle on a station in a worker. It makes sure that each transmission gets a final event. */
export class StationHandle {
  /** Whether the device supports timed transmit. */
  timed = true;
  private postCommand: ((command: ModemCommand) => void) | null = null;
  /** Why the station's file cannot be written. */
  private fileError: string | null = null;
  /** The ids of clients' requests that have not ended. */
  private readonly pending = new Set<string>();
  /** The latest event of each of those, and of the station's responses and relayed overs that have not ended. */
  private readonly latest = new Map<string, Progress>();

  constructor(readonly plan: StationPlan) {}

  open(postCommand: (command: ModemCommand) => void, timed: boolean): void {
    this.timed = timed;
    this.postCommand = postCommand;
  }

  isPending(id: string): boolean {
    return this.pending.has(id);
  }

  send(command: ModemCommand): void {
    const { name } = this.plan;
    if (!this.postCommand) throw new DibitError("station-down", `The source of the station "${name}" is not open.`);
    if (command.kind === "send") {
      if (this.fileError) throw new DibitError("station-down", this.fileError);
      if (this.pending.size >= MAX_PENDING)
        throw new DibitError("queue-full", `The station "${name}" has too much to send.`);
      const { job } = command;
      this.pending.add(job.id);
      this.trackEvent(transmitEvent({ kind: "progress", time: 0, job, final: false, stage: "queued" }, this.plan));
    }
    this.postCommand(command);
  }

  trackEvent(event: ReceiverEvent): void {
    if (event.type === "transmit.file") this.fileError = event.reason;
    if (!("transmissionId" in event)) return;
    if (!event.final) return void this.latest.set(event.transmissionId, event);
    this.pending.delete(event.transmissionId);
    this.latest.delete(event.transmissionId);
  }

  /** Call when the source closes. Returns a final event for each transmission that has not ended. */
  close(time: number): ReceiverEvent[] {
    this.postCommand = null;
    return [...this.latest.values()].map((latest) => stopped(latest, streamTimeOf(time)));
  }
}
