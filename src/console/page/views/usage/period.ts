/** The days that the pages about usage cover, in the browser's time zone. */
import { signal } from "@preact/signals";
import type { Period } from "../../../../events/usage.js";
import { storedSignal } from "../../storage.js";

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

/** The midnights at which the first and the last day begin. */
export type Days = [first: Date, last: Date];

const shifted = (day: Date, count: number): Date => new Date(day.getFullYear(), day.getMonth(), day.getDate() + count);

/** Monday is 1. Not every browser knows where the week starts. */
function firstWeekday(): number {
  const locale: Intl.Locale & { getWeekInfo?(): { firstDay: number } } = new Intl.Locale(navigator.language);
  return locale.getWeekInfo?.().firstDay ?? 1;
}

const weekStart = (day: Date): Date => shifted(day, -((day.getDay() + 7 - firstWeekday()) % 7));
const monthStart = (day: Date): Date => shifted(day, 1 - day.getDate());

export const PRESETS = {
  Today: (today) => [today, today],
  Yesterday: (today) => [shifted(today, -1), shifted(today, -1)],
  "This week": (today) => [weekStart(today), today],
  "Last week": (today) => [shifted(weekStart(today), -7), shifted(weekStart(today), -1)],
  "This month": (today) => [monthStart(today), today],
  "Last month": (today) => [monthStart(shifted(monthStart(today), -1)), shifted(monthStart(today), -1)],
  "Past 7 days": (today) => [shifted(today, -6), today],
  "Past 30 days": (today) => [shifted(today, -29), today],
  "Past 365 days": (today) => [shifted(today, -364), today],
} satisfies Record<string, (today: Date) => Days>;

export type Preset = keyof typeof PRESETS;

export const preset = storedSignal("usage.period", (stored) =>
  Object.hasOwn(PRESETS, String(stored)) ? (stored as Preset) : "Past 7 days",
);
/** Days that were typed in. They overrule the preset until the page is closed. */
export const ownDays = signal<Days | null>(null);

export const chosenDays = (): Days => ownDays.value ?? PRESETS[preset.value](shifted(new Date(), 0));

/** As a query. Usage is summed by the hour of UTC, and in some zones a day does not begin on one. */
export function chosenPeriod(): Record<"from" | "to", string> {
  const [first, last] = chosenDays();
  const onTheHour = (day: Date): string => new Date(HOUR_MS * Math.ceil(day.getTime() / HOUR_MS)).toISOString();
  return { from: onTheHour(first), to: onTheHour(shifted(last, 1)) };
}

export const dayCount = ({ from, to }: Period): number => Math.round((Date.parse(to) - Date.parse(from)) / DAY_MS);

/** The start of each hour, in milliseconds. */
export function hoursOf({ from, to }: Period): number[] {
  const first = Date.parse(from);
  return Array.from({ length: (Date.parse(to) - first) / HOUR_MS }, (_, n) => first + n * HOUR_MS);
}
