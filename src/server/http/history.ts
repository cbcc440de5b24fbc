import { pipeline } from "node:stream/promises";
import { DibitError } from "../../common/errors.js";
import { toJson } from "../../common/printable.js";
import type { DibitEvent } from "../../events/index.js";
import type { History } from "../../history/history.js";
import { RECORD_KINDS, type RecordType, type SearchCursor, type SearchPage } from "../../history/records.js";
import { type NameLists, withNames } from "../../names/stage.js";
import { JSON_TYPE, type RequestContext, send } from "./context.js";
import { CSV_TYPE, type CsvLocale, csvHeader, csvRows } from "./csv.js";
import { formatCursor, parseHistoryQuery } from "./history-query.js";
import { periodOf } from "./period.js";
import { geojson, gpx } from "./tracks.js";

const DEFAULT_PAGE_SIZE = 100;

/** Small enough that formatting one page as CSV does not delay live events. */
const EXPORT_PAGE_SIZE = 500;

const COMMON = "time seq channel frequency slot colourCode source sourceName destination destinationName group";

/** Add new columns at the end, because users' scripts select columns by position. */
const COLUMNS: Record<RecordType, string> = {
  "call.end": `${COMMON} alias duration emergency encrypted lateEntry reason snr frequencyError bitErrorRate lostBursts callId recording sites algorithm keyId`,
  message: `${COMMON} text format`,
  position: `${COMMON} latitude longitude accuracy altitude speed heading fixTime format`,
};

type PageReader = (before?: SearchCursor) => Promise<SearchPage>;

const parseEvent = (json: string): DibitEvent => JSON.parse(json) as DibitEvent;

async function* pagesFrom(first: SearchPage, readPage: PageReader): AsyncGenerator<string[]> {
  for (let page = first; ; page = await readPage(page.next)) {
    yield page.items;
    if (!page.next) return;
  }
}

async function* csv(pages: AsyncIterable<string[]>, type: RecordType, locale: CsvLocale): AsyncGenerator<string> {
  const columns = COLUMNS[type].split(" ");
  yield csvHeader(columns, locale);
  for await (const items of pages) yield csvRows(columns, items.map(parseEvent), locale);
}

async function* json(pages: AsyncIterable<string[]>): AsyncGenerator<string> {
  let separator = "\n";
  yield "[";
  for await (const items of pages) {
    if (items.length) yield separator + items.join(",\n");
    separator = ",\n";
  }
  yield "\n]\n";
}

const EXPORTS = {
  csv: { contentType: CSV_TYPE, write: csv },
  json: { contentType: JSON_TYPE, write: json },
  gpx: { contentType: "application/gpx+xml", write: gpx },
  geojson: { contentType: "application/geo+json", write: geojson },
};

/** An export fetches a page only when the client has read the previous one, and holds no database lock in between. */
export async function serveHistory(
  { request, response, url }: RequestContext,
  history: History,
  kind: keyof typeof RECORD_KINDS,
  nameLists?: NameLists,
): Promise<void> {
  const query = parseHistoryQuery(url.searchParams);
  const { export: format, limit = DEFAULT_PAGE_SIZE, timeZone, decimal, names, ...filters } = query;
  if ((format === "gpx" || format === "geojson") && kind !== "positions") {
    throw new DibitError("bad-query", `export: Only positions can be exported as ${format}.`);
  }
  const search = { ...filters, ...periodOf(query), type: RECORD_KINDS[kind], limit: format ? EXPORT_PAGE_SIZE : limit };
  const readPage: PageReader = async (before) => {
    const { items, next } = await history.search({ ...search, before });
    if (names !== "current" || !nameLists) return { items, next };
    return { items: items.map((json) => toJson(withNames(parseEvent(json), nameLists))), next };
  };
  const page = await readPage(filters.before);
  if (!format) {
    const next = JSON.stringify(page.next && formatCursor(page.next));
    return send(response, JSON_TYPE, `{"items":[${page.items.join(",")}],"next":${next}}\n`);
  }
  const { contentType, write } = EXPORTS[format];
  const disposition = `attachment; filename="dibit-${kind}.${format}"`;
  response.writeHead(200, { "Content-Type": contentType, "Content-Disposition": disposition });
  if (request.method === "HEAD") response.end();
  else await pipeline(write(pagesFrom(page, readPage), search.type, { timeZone, decimal }), response);
}
