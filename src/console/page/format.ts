/** Values as text. */

/** By a site's `system`. */
export const SYSTEM_NAMES: Record<string, string> = {
  tier3: "Tier III",
  "capacity-max": "Capacity Max",
  "capacity-plus": "Capacity Plus",
  "connect-plus": "Connect Plus",
  xpt: "Hytera XPT",
};

const CONTROL_CHARACTERS = /(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu;

/** For text from the air, whose control characters could reorder the text around it. */
export const printable = (text: string): string => text.replace(/\r\n?/g, "\n").replace(CONTROL_CHARACTERS, "\ufffd");

export const seconds = (duration: number): string => `${duration.toFixed(1)} s`;

export const signed = (value: number, decimals = 0): string =>
  `${value > 0 ? "+" : ""}${Number(value.toFixed(decimals))}`;

/** Four decimals for the 12.5 kHz raster, or five where needed. */
export const megahertz = (hertz: number): string => `${(hertz / 1e6).toFixed(5).replace(/0$/, "")} MHz`;

const TIME_FORMAT = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });
const DATE_FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });

export const localDate = (time: number): string => DATE_FORMAT.format(time);

/** Local time as a date field holds it: `2025-06-01T14:00`. Empty for an invalid date. */
export const inputTime = (date: Date): string =>
  new Date(date.getTime() - 60_000 * date.getTimezoneOffset()).toJSON()?.slice(0, 16) ?? "";

/** Today's date is left out. */
export function localTime(time: string | number): string {
  const date = new Date(time);
  const isToday = date.toDateString() === new Date().toDateString();
  return `${isToday ? "" : `${DATE_FORMAT.format(date)} `}${TIME_FORMAT.format(date)}`;
}

const TIME_UNITS = [
  ["d", 86_400],
  ["h", 3600],
  ["min", 60],
] as const;

export function roughDuration(duration: number): string {
  const [unit, length] = TIME_UNITS.find(([, each]) => duration >= 2 * each) ?? ["s", 1];
  return `${Math.floor(duration / length)} ${unit}`;
}

/** Rounds up to the next of 1, 2, 5, 10, 20, 50 and so on. */
export function niceStep(min: number): number {
  const decade = 10 ** Math.floor(Math.log10(min));
  return decade * ([1, 2, 5].find((factor) => factor * decade >= min) ?? 10);
}
