import { setLatest } from "../common/set-latest.js";
import type { DibitEvent } from "../events/index.js";
import type { MessageEvent, PositionEvent } from "../events/packets.js";
import { CallMerger, type ClockReading } from "./calls.js";
import { MAX_RECENT_CALLS } from "./recent-calls.js";
import { CLOCK_TOLERANCE_MS } from "./site-report.js";

/** Receptions that are remembered of one text or position, which a parked vehicle repeats for hours. */
const MAX_REPEATS = 100;

/**
 * Prefixes names with the site, as they are unique only within it. Drops `recording`: that file is on the site's disk.
 */
function withSitePrefix(site: string, event: DibitEvent): DibitEvent {
  const { recording: _, ...fields }: Record<string, unknown> = event;
  const namesSource = event.type.startsWith("source.") || event.type === "channel.found";
  for (const key of ["channel", "callId", ...(namesSource ? ["name"] : [])]) {
    if (typeof fields[key] === "string") fields[key] = `${site}/${fields[key]}`;
  }
  return fields as DibitEvent;
}

function contentOf(event: MessageEvent | PositionEvent): string {
  const content = event.type === "message" ? event.text : [event.latitude, event.longitude];
  return JSON.stringify([event.source, event.destination, content]);
}

/** Merges the events of several sites into one stream, in which each call, message and position appears once. */
export class SiteMerger {
  private readonly calls: CallMerger;
  /** Where and when each message or position was received, keyed by its content, least recent first. */
  private readonly seen = new Map<string, { channel: string; time: number }[]>();

  /** `previousEvents` are the latest events of an earlier run. */
  constructor(
    private readonly emit: (event: DibitEvent) => void,
    previousEvents: readonly DibitEvent[] = [],
  ) {
    this.calls = new CallMerger(emit);
    for (const event of previousEvents) {
      if (event.type === "call.end") this.calls.restore(event);
      if (event.type === "message" || event.type === "position") this.isNew(event);
    }
  }

  handleEvent(site: string, original: DibitEvent, now: ClockReading): void {
    const event = withSitePrefix(site, original);
    if (original.type === "call.start" || original.type === "call.update" || original.type === "call.end") {
      this.calls.handleReport(site, original, event as typeof original, now);
    } else if ((event.type !== "message" && event.type !== "position") || this.isNew(event)) this.emit(event);
  }

  expire(monotonic: number): void {
    this.calls.expire(monotonic);
  }

  /**
   * Detects duplicates from other channels. A repeat on the same channel is new unless its time is identical, which
   * means that the event was delivered twice.
   */
  private isNew(event: MessageEvent | PositionEvent): boolean {
    const [content, { channel }, time] = [contentOf(event), event, Date.parse(event.time)];
    const earlier = this.seen.get(content) ?? [];
    const isSame = (other: (typeof earlier)[number]): boolean =>
      Math.abs(other.time - time) <= (other.channel === channel ? 0 : CLOCK_TOLERANCE_MS);
    if (earlier.some(isSame)) return false;
    setLatest(this.seen, content, [...earlier, { channel, time }].slice(-MAX_REPEATS), MAX_RECENT_CALLS);
    return true;
  }
}
