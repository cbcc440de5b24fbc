/** CSV that a spreadsheet opens as it is. */
import { stringify } from "csv-stringify/sync";
import { z } from "zod";
import type { TimeZone } from "./time-zone.js";

export const CSV_TYPE = "text/csv; charset=utf-8";

export const decimalSign = z.enum(["point", "comma"], "Give point or comma.");

export interface CsvLocale {
  /** Without one, times stay ISO 8601 in UTC. */
  timeZone?: TimeZone;
  /** Where numbers have a decimal comma, spreadsheets expect semicolons between cells. */
  decimal?: z.infer<typeof decimalSign>;
}

const TIME_COLUMNS = ["time", "fixTime", "hour", "lastHeard"];

/** Text that a spreadsheet would run as a formula. They skip leading white space, and some accept full-width signs. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

const delimiterOf = ({ decimal }: CsvLocale): string => (decimal === "comma" ? ";" : ",");

/** The byte-order mark makes Excel read UTF-8. */
export const csvHeader = (columns: string[], locale: CsvLocale): string =>
  `\ufeff${columns.join(delimiterOf(locale))}\r\n`;

export function csvRows(columns: string[], records: object[], locale: CsvLocale): string {
  const { timeZone, decimal } = locale;
  return stringify(records, {
    columns,
    delimiter: delimiterOf(locale),
    record_delimiter: "windows",
    cast: {
      boolean: String,
      number: (value) => (decimal === "comma" ? String(value).replace(".", ",") : String(value)),
      string(text, { column }) {
        const time = timeZone && TIME_COLUMNS.includes(String(column)) && Date.parse(text);
        if (time) return timeZone.clockAt(time);
        // Unquoted, a spreadsheet that splits at another sign could start a new cell inside the text.
        return { value: text.replace(FORMULA, "'$&"), quoted: true };
      },
    },
  });
}
