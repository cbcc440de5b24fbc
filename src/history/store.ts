import type { Database, Statement } from "better-sqlite3";
import type { DibitEvent } from "../events/index.js";
import type { CallRevisedEvent } from "../events/sites.js";
import { openDatabase } from "./open-database.js";
import {
  type HistorySearch,
  type HistorySettings,
  type HistoryState,
  isRecord,
  type PreviousRun,
  RETAINED_EVENTS_PER_TYPE,
  type SearchPage,
} from "./records.js";
import { eventRow, FIND_CALL, INSERT_EVENT, INSERT_RECORD, recordRow } from "./rows.js";
import { MIGRATIONS, migrate, schemaVersion } from "./schema.js";
import { buildQuery } from "./search.js";
import { type Usage, type UsageQuery, UsageReport } from "./usage/queries.js";

/** One more than the replay buffer holds, so that loading them overflows it and it records the gap before them. */
const STORED_EVENTS_PER_TYPE = RETAINED_EVENTS_PER_TYPE + 1;

/**
 * How many records a write may prune beyond the number it adds. This keeps each write short after a limit is lowered.
 */
const MAX_PRUNED_PER_WRITE = 2000;

/** The largest difference between two sites' end times for the same call. */
const REVISION_WINDOW_MS = 3_600_000;

/** The SQLite file. Every method blocks, so this class runs in a worker thread. */
export class Store {
  private readonly database: Database;
  private readonly lock: Database;
  private readonly statements = new Map<string, Statement>();
  private recordCount?: number;

  constructor(private readonly settings: HistorySettings) {
    ({ database: this.database, lock: this.lock } = openDatabase(settings.path));
  }

  /** Returns null for a new file. It reads any version and writes nothing, so it works on a full disk. */
  previousRun(): PreviousRun | null {
    if (schemaVersion(this.database) === 0) return null;
    const [state] = this.queryJson<HistoryState>("SELECT json FROM state");
    const types = this.prepare("SELECT DISTINCT type FROM events").pluck().all();
    const latest = "SELECT json FROM events WHERE type = ? ORDER BY seq DESC LIMIT ?";
    const events = types.flatMap((type) => this.queryJson<DibitEvent>(latest, type, STORED_EVENTS_PER_TYPE));
    return state ? { state, events: events.sort((a, b) => a.seq - b.seq) } : null;
  }

  /** Whether the next write has to migrate the file first. */
  isOutdated(): boolean {
    const version = schemaVersion(this.database);
    return version > 0 && version < MIGRATIONS.length;
  }

  /** Writes and prunes in one transaction. Returns the updated `lostThrough`. */
  write(events: readonly DibitEvent[], state: HistoryState): number {
    if (this.recordCount === undefined) migrate(this.database);
    const before =
      this.recordCount ?? (this.prepare("SELECT count(*) FROM events WHERE stored_at >= 0").pluck().get() as number);
    const added = events.filter(isRecord).length;
    const pruned = this.database.transaction(() => {
      for (const event of events) this.insert(event, state.clock);
      for (const type of new Set(events.flatMap((event) => (isRecord(event) ? [] : event.type)))) this.trim(type);
      const seqs = this.prune(before + added, added + MAX_PRUNED_PER_WRITE, state.clock);
      const lostThrough = seqs.reduce((a, b) => Math.max(a, b), state.lostThrough);
      this.prepare("REPLACE INTO state VALUES (1, ?)").run(JSON.stringify({ ...state, lostThrough }));
      return { count: seqs.length, lostThrough };
    })();
    this.recordCount = before + added - pruned.count;
    return pruned.lostThrough;
  }

  search(search: HistorySearch): SearchPage {
    const { sql, values } = buildQuery(search);
    const rows = this.prepare(sql).all(values) as { time: number; seq: number; json: string }[];
    const last = rows.length > search.limit ? rows[search.limit - 1] : null;
    return { items: rows.slice(0, search.limit).map((row) => row.json), next: last && [last.time, last.seq] };
  }

  usage(query: UsageQuery): Usage {
    return new UsageReport((sql) => this.prepare(sql), query).answer();
  }

  /** Returns the first events after `seq`, optionally of one type. */
  eventsAfter(seq: number, limit: number, type?: string): DibitEvent[] {
    const [condition, values] = type ? ["type = ? AND", [type]] : ["", []];
    return this.queryJson(
      `SELECT json FROM events WHERE ${condition} seq > ? ORDER BY seq LIMIT ?`,
      ...values,
      seq,
      limit,
    );
  }

  countAfter(seq: number, type?: string): number {
    const [condition, values] = type ? ["type = ? AND", [type]] : ["", []];
    const statement = this.prepare(`SELECT count(*) FROM events WHERE ${condition} seq > ?`);
    return statement.pluck().get(...values, seq) as number;
  }

  close(): void {
    this.database.close();
    this.lock.close();
  }

  private insert(event: DibitEvent, clock: number): void {
    if (isRecord(event)) this.prepare(INSERT_RECORD).run(recordRow(event, clock));
    else this.prepare(INSERT_EVENT).run(eventRow(event));
    if (event.type === "call.revised") this.revise(event);
  }

  /** Replaces the stored `call.end`. It keeps its `seq`, and so its position among the events. */
  private revise(revised: CallRevisedEvent): void {
    const time = Date.parse(revised.time);
    const parameters = { ...revised, from: time - REVISION_WINDOW_MS, to: time + REVISION_WINDOW_MS };
    const stored = this.prepare(FIND_CALL).get(parameters) as { seq: number; stored_at: number } | undefined;
    if (stored)
      this.prepare(INSERT_RECORD).run(recordRow({ ...revised, type: "call.end", seq: stored.seq }, stored.stored_at));
  }

  private trim(type: string): void {
    const newestSurplus = "SELECT seq FROM events WHERE type = :type ORDER BY seq DESC LIMIT 1 OFFSET :kept";
    this.prepare(`DELETE FROM events WHERE type = :type AND seq <= (${newestSurplus})`).run({
      type,
      kept: STORED_EVENTS_PER_TYPE,
    });
  }

  /** Deletes records beyond `maxRecords` or `maxAge`, and returns their `seq`s. */
  private prune(recordCount: number, maxSurplus: number, clock: number): number[] {
    const { maxAge = Infinity, maxRecords } = this.settings;
    const oldest = "SELECT seq FROM events WHERE stored_at < ? ORDER BY stored_at, seq LIMIT ?";
    const remove = this.prepare(`DELETE FROM events WHERE seq IN (${oldest}) RETURNING seq`).pluck();
    const surplus = Math.min(maxSurplus, Math.max(0, recordCount - maxRecords));
    return [...remove.all(Infinity, surplus), ...remove.all(clock - maxAge, MAX_PRUNED_PER_WRITE)] as number[];
  }

  private queryJson<Value>(sql: string, ...values: unknown[]): Value[] {
    const texts = this.prepare(sql)
      .pluck()
      .all(...values) as string[];
    return texts.map((json) => JSON.parse(json) as Value);
  }

  private prepare(text: string): Statement {
    const statement = this.statements.get(text) ?? this.database.prepare(text);
    this.statements.set(text, statement);
    return statement;
  }
}
