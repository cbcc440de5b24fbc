const DAY_MS = 86_400_000;

/** Converts between Unix milliseconds and the clock of an IANA time zone. */
export class TimeZone {
  private readonly format: Intl.DateTimeFormat;

  /** Throws a RangeError for an unknown name. */
  constructor(name: string) {
    this.format = new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" });
  }

  /** As `2025-06-01 14:00:00`, which spreadsheets read as a date and time in any language. */
  clockAt(time: number): string {
    return new Date(time + this.offsetAt(time)).toISOString().slice(0, 19).replace("T", " ");
  }

  /** `clock` is ISO 8601 without a zone. A time that summer time skips or repeats has the offset before the change. */
  timeOf(clock: string): number {
    const asUtc = Date.parse(`${clock}Z`);
    const [before, after] = [-DAY_MS, DAY_MS].map((shift) => asUtc - this.offsetAt(asUtc + shift));
    return [before, after].find((time) => time + this.offsetAt(time) === asUtc) ?? before;
  }

  private offsetAt(time: number): number {
    const [, sign, hours = 0, minutes = 0] = /GMT(?:([+-])(\d+):(\d+))?/.exec(this.format.format(time)) ?? [];
    return (sign === "-" ? -60_000 : 60_000) * (60 * Number(hours) + Number(minutes));
  }
}

export const UTC = new TimeZone("UTC");
