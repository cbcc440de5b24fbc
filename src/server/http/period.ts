/** The query parameters `from`, `to` and `timeZone`. */
import { z } from "zod";
import { TimeZone, UTC } from "./time-zone.js";

const TIME_ERROR = "Give a time such as 2025-06-01 or 2025-06-01T12:00:00Z.";
const ZONE_ERROR = "Give a time zone such as Europe/Zurich or America/Chicago.";

/** A "+" in a UTC offset arrives as a space unless it was percent-encoded. */
const time = z
  .string()
  .transform((text) => text.replace(/^([\d-]+) /, "$1T").replace(" ", "+"))
  .transform((text) => text.replace(/^[\d-]+$/, "$&T00:00").replace(/T\d\d:\d\d(?!:)/, "$&:00"))
  .pipe(z.iso.datetime({ offset: true, local: true, error: TIME_ERROR }));

const timeZone = z.string().transform((name, context) => {
  try {
    return new TimeZone(name.replace(" ", "+"));
  } catch {
    context.addIssue(ZONE_ERROR);
    return z.NEVER;
  }
});

export const periodQuery = z.object({ from: time, to: time, timeZone }).partial();

/** In Unix milliseconds. A time without an offset is in `timeZone`. */
export function periodOf({
  from,
  to,
  timeZone = UTC,
}: z.infer<typeof periodQuery>): Record<"from" | "to", number | undefined> {
  const read = (text: string): number => (/T[\d:.]+$/.test(text) ? timeZone.timeOf(text) : Date.parse(text));
  return { from: from === undefined ? from : read(from), to: to === undefined ? to : read(to) };
}
