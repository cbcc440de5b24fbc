import type { MonoTypeOperatorFunction, Observable } from "rxjs";
// All of RxJS takes longer to load than a short recording takes to decode.
import { Subject } from "rxjs/internal/Subject";
import type { Unstamped } from "../events/envelope.js";
import type { EventList } from "../events/filter.js";
import type { DibitEvent } from "../events/index.js";
import type { EventFeed } from "../outputs/output.js";
import { changeDemand, createDemand } from "./demand.js";

/** Adds to events (names, a recording's file) before any output sees them. It must keep them in order. */
export type Stage = MonoTypeOperatorFunction<DibitEvent>;

/** Numbers and dates the events of all sources, pipes them through the stages, and hands them to the outputs. */
export class EventBus implements EventFeed {
  readonly demand = createDemand();
  readonly events: Observable<DibitEvent>;
  private readonly stamped = new Subject<DibitEvent>();
  private readonly emptied: Promise<void>;

  constructor(
    stages: readonly Stage[] = [],
    private seq = 0,
  ) {
    const published = new Subject<DibitEvent>();
    stages.reduce((events, stage) => events.pipe(stage), this.stamped.asObservable()).subscribe(published);
    this.events = published.asObservable();
    this.emptied = published.forEach(() => {});
  }

  /** `startTime` is when the source's sample clock stood at 0, where a recording tells. */
  publish(events: readonly Unstamped<DibitEvent>[], startTime: number | null = null): void {
    const now = new Date().toISOString();
    for (const event of events) {
      const recorded = startTime !== null && "streamTime" in event;
      const time = recorded ? new Date(startTime + Math.round(1000 * event.streamTime)).toISOString() : now;
      this.stamped.next(Object.assign({ type: event.type, seq: ++this.seq, time }, event) as DibitEvent);
    }
  }

  request(list: EventList): () => void {
    let held = 1;
    changeDemand(this.demand, list, held);
    return () => {
      changeDemand(this.demand, list, -held);
      held = 0;
    };
  }

  /** Settles when the last event has left the stages. */
  close(): Promise<void> {
    this.stamped.complete();
    return this.emptied;
  }
}
