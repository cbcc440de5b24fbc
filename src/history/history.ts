import { EventEmitter, once } from "node:events";
import { LinkStatus } from "../bus/link-status.js";
import type { EventFeed, Output } from "../bus/output.js";
import { backOffSeconds } from "../common/back-off.js";
import type { Log } from "../common/log.js";
import { includesEventType } from "../events/filter.js";
import type { DibitEvent } from "../events/index.js";
import { CutCalls } from "./cut-calls.js";
import {
  type HistorySearch,
  type HistorySettings,
  type HistoryState,
  isRecord,
  type PreviousRun,
  type SearchPage,
} from "./records.js";
import { RemoteStore } from "./remote-store.js";
import type { Usage, UsageQuery } from "./usage/queries.js";

/** A killed daemon has published events that it never stored. The next run skips this many `seq`s to reuse none. */
const SEQ_SKIP_AFTER_CRASH = 1e9;

/** Records are written immediately. Other events wait for this timer, to reduce SD card wear. */
const FLUSH_INTERVAL_SECONDS = 2;

const FIRST_RETRY_SECONDS = 0.25;

/** How often the clock is saved and old records are pruned when there is nothing else to write. */
const IDLE_FLUSH_SECONDS = 60;

/** The queue's limit while writes fail. Once it is half full, only urgent events are accepted. */
const MAX_QUEUED_EVENTS = 50_000;

const MAX_BATCH_EVENTS = 5000;

const isUrgent = (event: DibitEvent): boolean => event.type === "call.revised" || isRecord(event);

export interface OpenHistory {
  history: History;
  /** The server empties `events` after copying them to its replay buffer. */
  previousRun: PreviousRun;
  cutCalls?: CutCalls;
}

function initialState(state: HistoryState | undefined): HistoryState {
  if (!state) return { runId: crypto.randomUUID(), seq: 0, lostThrough: 0, clock: 0, closed: false, marks: {} };
  return state.closed
    ? { ...state, closed: false }
    : { ...state, seq: state.seq + SEQ_SKIP_AFTER_CRASH, lostThrough: state.seq + SEQ_SKIP_AFTER_CRASH };
}

/** Stores events without blocking the receiver, and continues `seq` from one run to the next. */
export class History implements Output {
  readonly link: LinkStatus;
  private readonly queue: DibitEvent[] = [];
  private readonly arrivals = new EventEmitter();
  private readonly clockOffset: number;
  /** Events after this `seq` are still in `queue`. */
  private storedThrough: number;
  private writing?: Promise<void>;
  private positionsChanged = false;
  private failures = 0;
  /** After a failed write, the `clock` at which the next is due. */
  private retryAt = 0;
  private flushTimer?: NodeJS.Timeout;

  private constructor(
    private readonly store: RemoteStore,
    private readonly state: HistoryState,
    log: Log,
  ) {
    this.link = new LinkStatus("history", log, () => this.queue.length);
    this.clockOffset = state.clock - performance.now() / 1000;
    this.storedThrough = state.seq;
  }

  /** Throws if the file cannot be read. A file that cannot be written only marks the output as down. */
  static async open(settings: HistorySettings, log: Log): Promise<OpenHistory> {
    const store = new RemoteStore(settings);
    const [previous, isOutdated] = await Promise.all([store.call("previousRun"), store.call("isOutdated")]).catch(
      async (error) => {
        await store.close();
        throw error;
      },
    );
    if (isOutdated) {
      log.info(`Upgrading the history in ${settings.path}, once. A large one takes a minute or so.`);
    }
    const state = initialState(previous?.state);
    const history = new History(store, state, log);
    await history.flush();
    // If this run's state was not saved, the next run will reuse its `seq`s. A new `runId` lets clients tell them
    // apart.
    if (!history.link.isUp) state.runId = crypto.randomUUID();
    const previousRun = { state: structuredClone(state), events: previous?.events ?? [] };
    return { history, previousRun, cutCalls: previous ? new CutCalls(previous) : undefined };
  }

  get runId(): string {
    return this.state.runId;
  }

  get latestSeq(): number {
    return this.state.seq;
  }

  start(feed: EventFeed): void {
    feed.events.subscribe((event) => this.enqueue(event));
    this.flushTimer = setInterval(() => this.isFlushDue && this.flush(), 1000 * FLUSH_INTERVAL_SECONDS);
  }

  async ready(): Promise<void> {
    if (this.queue.length >= MAX_BATCH_EVENTS && this.link.isUp) await this.flush();
  }

  /** Call this after the other outputs have stopped, because they save their positions here. */
  async close(): Promise<void> {
    clearInterval(this.flushTimer);
    do await this.flush();
    while (this.queue.length && this.link.isUp);
    this.state.closed = this.queue.length === 0;
    await this.flush();
    await this.store.close();
  }

  search(search: HistorySearch): Promise<SearchPage> {
    return this.store.call("search", search);
  }

  usage(query: UsageQuery): Promise<Usage> {
    return this.store.call("usage", query);
  }

  positionOf(consumer: string): number | undefined {
    return this.state.marks[consumer];
  }

  /** Sets how far a consumer of events has read. The position is saved with the next write. */
  savePosition(consumer: string, position: number): void {
    this.positionsChanged ||= this.state.marks[consumer] !== position;
    this.state.marks[consumer] = position;
  }

  /**
   * Returns the next events after `seq`, stored or queued, optionally of one type. Waits until there is at least one.
   */
  async eventsAfter(seq: number, limit: number, type: string | undefined, stop: AbortSignal): Promise<DibitEvent[]> {
    for (let cursor = seq; ; ) {
      const { storedThrough } = this;
      const found =
        cursor < storedThrough
          ? await this.store.call("eventsAfter", cursor, limit, type)
          : this.queuedAfter(cursor, type);
      if (found.length) return found.slice(0, limit);
      if (cursor < storedThrough) cursor = storedThrough;
      else await once(this.arrivals, "event", { signal: stop });
    }
  }

  async countAfter(seq: number, type?: string): Promise<number> {
    const stored = seq < this.storedThrough ? await this.store.call("countAfter", seq, type).catch(() => 0) : 0;
    return stored + this.queuedAfter(seq, type).length;
  }

  private get clock(): number {
    return this.clockOffset + performance.now() / 1000;
  }

  private get isFlushDue(): boolean {
    if (!this.link.isUp) return this.clock >= this.retryAt;
    return this.queue.length > 0 || this.positionsChanged || this.clock - this.state.clock > IDLE_FLUSH_SECONDS;
  }

  private queuedAfter(seq: number, type?: string): DibitEvent[] {
    return this.queue.filter((event) => event.seq > seq && (!type || event.type === type));
  }

  private enqueue(event: DibitEvent): void {
    this.state.seq = event.seq;
    if (!includesEventType(undefined, event.type)) return;
    if (this.queue.length >= (isUrgent(event) ? MAX_QUEUED_EVENTS : MAX_QUEUED_EVENTS / 2)) {
      this.link.dropped++;
      this.state.lostThrough = event.seq;
      return;
    }
    this.queue.push(event);
    this.arrivals.emit("event");
    if (isUrgent(event) && this.link.isUp) this.flush();
  }

  private flush(): Promise<void> {
    this.writing ??= this.write().then(() => {
      this.writing = undefined;
      if (this.link.isUp && this.queue.some(isUrgent)) this.flush();
    });
    return this.writing;
  }

  private async write(): Promise<void> {
    const { state, queue } = this;
    const batch = queue.slice(0, MAX_BATCH_EVENTS);
    state.clock = this.clock;
    this.positionsChanged = false;
    try {
      // Copy the state. Otherwise a position set while this request is queued would be saved before its events.
      const lostThrough = await this.store.call("write", batch, structuredClone(state));
      state.lostThrough = Math.max(state.lostThrough, lostThrough);
      this.storedThrough = queue.splice(0, batch.length).at(-1)?.seq ?? this.storedThrough;
      this.failures = 0;
      this.link.up();
    } catch (error) {
      this.retryAt = this.clock + backOffSeconds(this.failures++, FIRST_RETRY_SECONDS);
      this.link.down(error);
    }
  }
}
