/** Answers who talked, and how much, from the hourly sums. Every value is a bound parameter. */
import type { Statement } from "better-sqlite3";
import type { CallEndEvent } from "../../events/calls.js";
import type {
  ChannelRanking,
  ChannelTotals,
  ChannelUsage,
  PartyHour,
  PartyKind,
  PartyTotals,
  PartyUsage,
  Period,
  Ranking,
  SlotTotals,
  Totals,
} from "../../events/usage.js";
import { HOUR_MS } from "./tables.js";

/** Unix milliseconds. The period is widened to whole hours. */
export type UsageQuery = { from: number; to: number; limit: number } & (
  | { kind: PartyKind; id?: number }
  | { kind: "channels"; channel?: string }
);

export type Usage = Ranking | PartyUsage | ChannelRanking | ChannelUsage;

type Row = Totals & { id: number };
type SlotRow = Totals & { slot: 0 | 1 | 2 };

const PARTIES = {
  radios: { key: "source", rows: "party_hours WHERE TRUE", calls: "by_source WHERE TRUE" },
  talkgroups: {
    key: "destination",
    rows: "party_hours INDEXED BY by_talkgroup WHERE is_group = 1",
    calls: "by_destination WHERE is_group = 1",
  },
};

const OLDEST_CALL = `SELECT time FROM events INDEXED BY by_time
  WHERE type = 'call.end' AND time IS NOT NULL ORDER BY time LIMIT 1`;
const IN_PERIOD = "hour >= :first AND hour < :end";
const TOTALS = "sum(calls) AS calls, sum(airtime) / 1000.0 AS airtime";

const timeOf = (hour: number): string => new Date(hour * HOUR_MS).toISOString();
const slotOf = (slot: SlotRow["slot"]): SlotTotals["slot"] => slot || null;

export class UsageReport {
  private readonly values: { first: number; end: number };

  constructor(
    private readonly prepare: (sql: string) => Statement,
    private readonly query: UsageQuery,
  ) {
    this.values = { ...query, first: Math.floor(query.from / HOUR_MS), end: Math.ceil(query.to / HOUR_MS) };
  }

  answer(): Usage {
    const { query, values } = this;
    const [oldest] = this.all<{ time: number }>(OLDEST_CALL);
    const storedFrom = oldest ? new Date(oldest.time).toISOString() : null;
    const period = { from: timeOf(values.first), to: timeOf(values.end), storedFrom };
    if (query.kind !== "channels") {
      return query.id === undefined ? this.ranking(period, query.kind) : this.party(period, query.kind, query.id);
    }
    return query.channel === undefined ? this.channels(period) : this.channel(period, query.channel);
  }

  private all<Result>(sql: string): Result[] {
    return this.prepare(sql).all(this.values) as Result[];
  }

  private ranking(period: Period, kind: PartyKind): Ranking {
    const { key, rows } = PARTIES[kind];
    const ranked = this.all<Row & { count: number }>(
      `SELECT ${key} AS id, ${TOTALS}, count(*) OVER () AS count FROM ${rows} AND ${key} >= 0 AND ${IN_PERIOD}
       GROUP BY ${key} ORDER BY airtime DESC, id LIMIT :limit`,
    );
    return { ...period, count: ranked[0]?.count ?? 0, items: ranked.map((row) => this.described(kind, row)) };
  }

  private party(period: Period, kind: PartyKind, id: number): PartyUsage {
    const { key, rows } = PARTIES[kind];
    const own = `${rows} AND ${key} = :id AND ${IN_PERIOD}`;
    const hours = this.all<Omit<PartyHour, "hour"> & { hour: number }>(
      `SELECT hour, ${TOTALS}, round(0.1 * sum(snr_sum) / sum(snr_count), 1) AS snr FROM ${own} GROUP BY hour`,
    );
    const otherKind = kind === "radios" ? "talkgroups" : "radios";
    const other = PARTIES[otherKind].key;
    const parties = this.all<Row>(
      `SELECT ${other} AS id, ${TOTALS} FROM ${own} AND is_group = 1 AND ${other} >= 0
       GROUP BY +${other} ORDER BY airtime DESC, id LIMIT :limit`,
    );
    const calls = hours.reduce((sum, hour) => sum + hour.calls, 0);
    const airtime = Math.round(hours.reduce((sum, hour) => sum + 1000 * hour.airtime, 0)) / 1000;
    return {
      ...period,
      ...this.described(kind, { id, calls, airtime }),
      hours: hours.map((row) => ({ ...row, hour: timeOf(row.hour) })),
      parties: parties.map((row) => this.described(otherKind, row)),
    };
  }

  private described(kind: PartyKind, { id, calls, airtime }: Row): PartyTotals {
    const { key, calls: index } = PARTIES[kind];
    const latest = `SELECT json FROM events INDEXED BY ${index} AND type = 'call.end' AND ${key} = ? ORDER BY time DESC`;
    const json = this.prepare(`${latest} LIMIT 1`).pluck().get(id) as string | undefined;
    const call: Partial<CallEndEvent> = JSON.parse(json ?? "{}");
    const name = kind === "radios" ? (call.sourceName ?? call.alias) : call.destinationName;
    return { id, name: name ?? null, lastHeard: call.time ?? null, calls, airtime };
  }

  private channels(period: Period): ChannelRanking {
    const items = new Map<string, ChannelTotals>();
    for (const { channel, slot, ...totals } of this.all<SlotRow & { channel: string }>(
      `SELECT channel, slot, ${TOTALS} FROM channel_hours
       WHERE channel IN (SELECT DISTINCT channel FROM channel_hours) AND ${IN_PERIOD} GROUP BY channel, slot`,
    )) {
      items.set(channel, { channel, slots: [...(items.get(channel)?.slots ?? []), { slot: slotOf(slot), ...totals }] });
    }
    const airtimeOf = ({ slots }: ChannelTotals): number => slots.reduce((sum, { airtime }) => sum + airtime, 0);
    const ranked = [...items.values()].sort((a, b) => airtimeOf(b) - airtimeOf(a));
    return { ...period, items: ranked.slice(0, this.query.limit) };
  }

  /** A call that runs over the hour gives each hour its share of the airtime. */
  private channel(period: Period, channel: string): ChannelUsage {
    const own = "FROM channel_hours WHERE channel = :channel AND hour BETWEEN :first AND :end";
    const rows = this.all<SlotRow & { hour: number }>(
      `SELECT hour, slot, ${TOTALS} FROM (
         SELECT hour, slot, calls, airtime - earlier AS airtime ${own}
         UNION ALL SELECT hour - 1, slot, 0, earlier ${own} AND earlier > 0
       ) WHERE ${IN_PERIOD} GROUP BY hour, slot`,
    );
    const hours = rows.map((row) => ({ ...row, hour: timeOf(row.hour), slot: slotOf(row.slot) }));
    return { ...period, channel, hours };
  }
}
