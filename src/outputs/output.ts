import type { Observable } from "rxjs";
import type { EventList } from "../events/filter.js";
import type { DibitEvent } from "../events/index.js";

/** The bus, as its subscribers see it. */
export interface EventFeed {
  /** Every event, in order of `seq`. It completes before the outputs are stopped. */
  readonly events: Observable<DibitEvent>;
  /** Has the receivers make the listed events that come only on request, until the returned function is called. */
  request(list: EventList): () => void;
}

/** A subscriber must not block or throw; what it cannot keep up with, it drops. */
export interface Output {
  /** Runs before any source opens. A DibitError here is a start-up error. */
  start(feed: EventFeed): Promise<void> | void;
  /** Settles when the output can take more. Recordings wait for it; live sources never do. */
  ready?(): Promise<void>;
  stop?(): Promise<void> | void;
}
