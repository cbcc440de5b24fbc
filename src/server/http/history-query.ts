/** Parses the query string of a history search. */

import { z } from "zod";
import type { SearchCursor } from "../../history/records.js";
import { decimalSign } from "./csv.js";
import { periodQuery } from "./period.js";
import { address, integer, parseQuery } from "./query.js";

const cursor = z
  .string()
  .regex(/^-?\d{1,16}_\d{1,16}$/, 'Give the "next" of the page before.')
  .transform((text): SearchCursor => {
    const [time, seq] = text.split("_").map(Number);
    return [time, seq];
  });

export const formatCursor = (position: SearchCursor): string => position.join("_");

const query = periodQuery
  .extend({
    source: address,
    destination: address,
    talkgroup: address,
    radio: address,
    channel: z.string(),
    slot: integer(1, 2),
    colourCode: integer(0, 15),
    text: z.string().max(256, "Give at most 256 characters."),
    limit: integer(1, 1000),
    before: cursor,
    export: z.enum(["csv", "json", "gpx", "geojson"], "Give csv or json, or for positions gpx or geojson."),
    decimal: decimalSign,
    names: z.enum(["stored", "current"], "Give stored or current."),
  })
  .partial();

export type HistoryQuery = z.infer<typeof query>;

export const parseHistoryQuery = (parameters: URLSearchParams): HistoryQuery => parseQuery(query, parameters);
