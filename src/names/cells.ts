/** Splits a row into cells, and reads the values in them. */

import { parse } from "csv-parse/sync";
import { MAX_ADDRESS } from "../common/address.js";

export const DELIMITERS = [",", ";", "\t", "|"];

const SIMPLE_CELL = /^(?: *"[^"]*" *|[^"]*)$/;

/** Uses the CSV parser only for rows whose quoting needs it, because it takes many seconds on the largest lists. */
export function splitRow(row: string, delimiter: string): string[] {
  if (!row.includes('"')) return row.split(delimiter);
  if (row.length > 1 && row.startsWith('"') && row.endsWith('"')) {
    const quoted = row.slice(1, -1).split(`"${delimiter}"`);
    if (!quoted.some((cell) => cell.includes('"'))) return quoted;
  }
  const cells = row.split(delimiter);
  if (cells.every((cell) => SIMPLE_CELL.test(cell))) return cells.map((cell) => cell.replaceAll('"', ""));
  const options = { delimiter, ltrim: delimiter !== "\t", relax_quotes: true, skip_records_with_error: true };
  return parse(row.trimEnd().replaceAll(new RegExp(`" +(?=[${delimiter}])`, "g"), '"'), options)[0] ?? cells;
}

/** A spreadsheet's error values, such as `#N/A`, begin like a comment. */
export const isHashComment = (line: string): boolean => /^#(?!N\/A\b|[A-Z/0]+[!?])/.test(line);

/** Parses an integer as a spreadsheet may have formatted it. Returns NaN if digits may have been lost. */
function parseFormattedInteger(cell: string): number {
  const text = cell
    .normalize("NFKC")
    .trim()
    .replace(/^'|^="?|"$/g, "");
  if (/^0x[\da-f]+$/i.test(text)) return Number(text);
  // 91.000 could be 91 or 91000.
  if (/^\d{1,3}[.,]000$/.test(text)) return Number.NaN;
  const [, first, decimals = "", exponent] = /^(\d)(?:[.,](\d+))?e\+?(\d+)$/i.exec(text) ?? [];
  if (exponent) return decimals.length >= Number(exponent) ? Number(`${first}.${decimals}e${exponent}`) : Number.NaN;
  const grouped = /^\d{1,3}([.,'’ ])\d{3}(\1\d{3})?(?=([.,]00?)?$)/.exec(text)?.[0].replace(/\D/g, "");
  return Number(grouped ?? /^\+?(\d+)([.,]0+)?$/.exec(text)?.[1]);
}

export function parseAddress(cell = ""): number | null {
  const value = /^\d+$/.test(cell) ? Number(cell) : parseFormattedInteger(cell);
  return Number.isInteger(value) && value <= MAX_ADDRESS ? value : null;
}

/** Both ends are included. */
export interface AddressRange {
  first: number;
  last: number;
}

/** Parses `4100-4199`. */
export function parseRange(cell = ""): AddressRange | null {
  const ends = cell.split(/[-–]|\.\./);
  if (ends.length !== 2) return null;
  const [first, last] = ends.map((end) => parseAddress(end));
  return first !== null && last !== null && first <= last ? { first, last } : null;
}

export const isId = (cell = ""): boolean => parseAddress(cell) !== null || parseRange(cell) !== null;

/** Land mobile radio lies between these, in Hz. The lower is above every address. */
const BANDS = [25e6, 1.3e9];
/** Every channel raster is a multiple of this, in Hz. */
const RASTER = 625;

/** Reads Hz, or MHz with decimals. The raster tells most frequencies from serial numbers and grouped digits. */
export function isFrequency(cell = ""): boolean {
  const text = cell.trim();
  const [, megahertz] = /^(\d{2,4}(?:[.,]\d{1,6}|(?= ?MHz))) ?(?:MHz)?$/i.exec(text) ?? [];
  if (megahertz && /[.,]0+$/.test(text)) return false;
  const hertz = megahertz
    ? Math.round(1e6 * Number(megahertz.replace(",", ".")))
    : Number(text.replace(/[.,' ](?=\d{3})|[.,]00?$| ?Hz$/gi, ""));
  return hertz >= BANDS[0] && hertz <= BANDS[1] && hertz % RASTER === 0;
}

/** The cells of a column that are not empty. */
export const columnOf = (rows: readonly string[][], column: number): string[] =>
  rows.map((cells) => cells[column]?.trim() ?? "").filter((cell) => cell !== "");

export const mostly = <Item>(items: readonly Item[], test: (item: Item) => boolean): boolean =>
  2 * items.filter((item) => test(item)).length > items.length;

/** The mode column of dsd-fme (allow, block) and of RadioReference (analogue, digital, TDMA, mixed). E is encrypted. */
export const isMode = (cell: string): boolean => /^[ABDTM] ?(E|Enc)?$/i.test(cell);
