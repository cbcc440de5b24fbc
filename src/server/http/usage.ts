import { z } from "zod";
import { DibitError } from "../../common/errors.js";
import type { PartyKind, PartyTotals } from "../../events/usage.js";
import type { History } from "../../history/history.js";
import type { Usage, UsageQuery } from "../../history/usage/queries.js";
import type { NameLists } from "../../names/stage.js";
import { type RequestContext, send, sendJson } from "./context.js";
import { CSV_TYPE, csvHeader, csvRows, decimalSign } from "./csv.js";
import { periodOf, periodQuery } from "./period.js";
import { address, integer, parseQuery } from "./query.js";
import { UTC } from "./time-zone.js";

const DEFAULT_PERIOD_MS = 7 * 86_400_000;
const DEFAULT_LIMIT = 100;
const MAX_EXPORTED = 100_000;

const common = periodQuery.extend({
  limit: integer(1, 1000),
  export: z.literal("csv", "Give csv, or leave it out for JSON."),
  decimal: decimalSign,
});
const party = common.extend({ id: address }).partial();
const QUERIES = { radios: party, talkgroups: party, channels: common.extend({ channel: z.string() }).partial() };

export const USAGE_KINDS = Object.keys(QUERIES) as UsageQuery["kind"][];

/** A stored call has the names of its own time, and a list may have been added or changed since. */
function withCurrentNames(usage: Usage, kind: PartyKind, names: NameLists): Usage {
  const named = <Party extends PartyTotals>(party: Party, list: PartyKind): Party => ({
    ...party,
    name: names[list].get(party.id) ?? party.name,
  });
  if ("count" in usage) return { ...usage, items: usage.items.map((item) => named(item, kind)) };
  if (!("parties" in usage)) return usage;
  const otherKind = kind === "radios" ? "talkgroups" : "radios";
  return { ...named(usage, kind), parties: usage.parties.map((other) => named(other, otherKind)) };
}

function tableOf(usage: Usage): [columns: string[], rows: object[]] {
  if ("count" in usage) return [["id", "name", "calls", "airtime", "lastHeard"], usage.items];
  if ("parties" in usage) return [["hour", "calls", "airtime", "snr"], usage.hours];
  if ("hours" in usage) return [["hour", "slot", "calls", "airtime"], usage.hours];
  const slots = usage.items.flatMap(({ channel, slots }) => slots.map((slot) => ({ channel, ...slot })));
  return [["channel", "slot", "calls", "airtime"], slots];
}

export async function serveUsage(
  { response, url }: RequestContext,
  history: History,
  kind: UsageQuery["kind"],
  names?: NameLists,
): Promise<void> {
  const { export: format, timeZone, decimal, ...query } = parseQuery(QUERIES[kind], url.searchParams);
  const { to = Date.now(), from = to - DEFAULT_PERIOD_MS } = periodOf({ ...query, timeZone });
  if (from > to) throw new DibitError("bad-query", 'from: Give a time before "to", which is now by default.');
  const limit = query.limit ?? (format ? MAX_EXPORTED : DEFAULT_LIMIT);
  const stored = await history.usage({ ...query, kind, from, to, limit });
  const usage = names && kind !== "channels" ? withCurrentNames(stored, kind, names) : stored;
  if (!format) return sendJson(response, usage);

  const [columns, rows] = tableOf(usage);
  const [firstDay] = (timeZone ?? UTC).clockAt(from).split(" ");
  const subject = "id" in usage ? `${kind.slice(0, -1)}-${usage.id}` : "hours" in usage ? "channel" : kind;
  const locale = { timeZone, decimal };
  response.setHeader("Content-Disposition", `attachment; filename="dibit-${subject}-${firstDay}.csv"`);
  send(response, CSV_TYPE, csvHeader(columns, locale) + csvRows(columns, rows, locale));
}
