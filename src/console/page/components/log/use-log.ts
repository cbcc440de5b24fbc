/** The entries that match a search: from the history or the daemon's memory, and then live. */
import { signal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import type { EventOf } from "../../../../client/protocol.js";
import type { DibitError } from "../../../../common/errors.js";
import { get, type Page, type Query } from "../../daemon/api.js";
import { hello } from "../../daemon/connection.js";
import { keepsHistory } from "../../daemon/health.js";
import { useEvents } from "../../daemon/hooks.js";
import { type Entry, keyOf, matchesQuery } from "./query.js";

const HISTORY_ROUTES: Partial<Record<Entry["type"], string>> = {
  "call.end": "history/calls",
  message: "history/messages",
  position: "history/positions",
};

/** The most that the history gives at once. */
const MAX_PAGE_SIZE = 1000;

/** Live entries that are kept beyond those shown. */
const MAX_HIDDEN = 5000;

type Revision = EventOf<"call.revised">;

/** A revision is published when another site reports a call that has already ended. */
const revised = <Item extends Entry>(items: Item[], revision: Revision): Item[] =>
  items.map((item) =>
    item.type === "call.end" && item.callId === revision.callId
      ? { ...item, ...revision, type: item.type, seq: item.seq }
      : item,
  );

export class LogEntries<Item extends Entry> {
  readonly state = signal<"loading" | "ready" | DibitError>("loading");
  readonly paused = signal(false);
  /** Newest first. */
  private readonly loaded = signal<Item[]>([]);
  private readonly next = signal<string | null>(null);
  private readonly limit = signal(0);
  /** Identifies the current search, so that a late response to an earlier one is ignored. */
  private searchId = 0;

  constructor(
    private readonly type: Entry["type"],
    readonly query: Query,
    /** The history's route, or undefined to search the daemon's memory. */
    readonly route: string | undefined,
    private readonly pageSize: number,
  ) {}

  get items(): Item[] {
    return this.loaded.value.slice(0, this.limit.value);
  }

  get hasOlder(): boolean {
    return this.loaded.value.length > this.limit.value || this.next.value !== null;
  }

  async search(): Promise<void> {
    this.searchId++;
    this.loaded.value = [];
    this.next.value = null;
    this.limit.value = this.pageSize;
    this.paused.value = false;
    await this.load();
  }

  /** A paused log ignores new entries. Resuming repeats the search to fetch them. */
  togglePause(): void {
    if (this.paused.value) void this.search();
    else this.paused.value = true;
  }

  async showOlder(): Promise<void> {
    if (this.state.value === "loading") return;
    this.limit.value += this.pageSize;
    if (this.next.value !== null && this.loaded.value.length < this.limit.value) await this.load(this.next.value);
  }

  handleEvent(event: Item | Revision): void {
    const items = this.loaded.value;
    if (event.type === "call.revised") this.loaded.value = revised(items, event);
    // The daemon's response may already have included this event.
    else if (this.paused.value || !matchesQuery(event, this.query)) return;
    else if (items.some(({ seq, time }) => seq === event.seq && time === event.time)) return;
    else if (items.length < MAX_HIDDEN + this.limit.value) this.loaded.value = [event, ...items];
    else if (this.route) void this.search();
    else this.loaded.value = [event, ...items.slice(0, -1)];
  }

  private async load(before?: string): Promise<void> {
    const { searchId, route, query } = this;
    const limit = String(Math.min(this.pageSize, MAX_PAGE_SIZE));
    this.state.value = "loading";
    const request = route
      ? get<Page<Item>>(route, { ...query, names: "current", limit, ...(before && { before }) })
      : this.searchMemory();
    const page = await request.catch((error: DibitError) => error);
    if (searchId !== this.searchId) return;
    this.state.value = page instanceof Error ? page : "ready";
    if (page instanceof Error) return;
    const known = new Set(this.loaded.value.map(keyOf));
    this.loaded.value = [...this.loaded.value, ...page.items.filter((item) => !known.has(keyOf(item)))];
    this.next.value = page.next;
    if (page.next !== null && this.loaded.value.length < this.limit.value) await this.load(page.next);
  }

  private async searchMemory(): Promise<Page<Item>> {
    const { items } = await get<Page<Item | Revision>>("recent", { events: typesFor(this.type).join() });
    const found = items.filter((item): item is Item => item.type !== "call.revised" && matchesQuery(item, this.query));
    const revisions = items.filter((item): item is Revision => item.type === "call.revised");
    return { items: revisions.reduceRight(revised<Item>, found), next: null };
  }
}

const typesFor = (type: Entry["type"]): (Entry | Revision)["type"][] =>
  type === "call.end" ? [type, "call.revised"] : [type];

export function useLog<Type extends Entry["type"]>(
  type: Type,
  query: Query,
  pageSize = 50,
): LogEntries<Entry & { type: Type }> {
  const hasHistory = keepsHistory.value;
  const log = useMemo(
    () => new LogEntries<Entry & { type: Type }>(type, query, hasHistory ? HISTORY_ROUTES[type] : undefined, pageSize),
    [type, JSON.stringify(query), hasHistory],
  );
  useEvents(typesFor(type), (event) => log.handleEvent(event as Entry & { type: Type }));
  useEffect(() => {
    if (hasHistory !== undefined) void log.search();
  }, [log, hello.value]);
  return log;
}
