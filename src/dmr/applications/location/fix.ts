/** Types and helpers shared by the location formats. */
import { rounded } from "../../../common/numbers.js";
import type { PositionEvent } from "../../../events/packets.js";
import { type Field, mapped } from "../../layout.js";
import { omitUndefined } from "../omit-undefined.js";

export type PositionFix = Pick<
  PositionEvent,
  "latitude" | "longitude" | "accuracy" | "altitude" | "speed" | "heading" | "fixTime"
>;

export type PositionReport = PositionFix & Pick<PositionEvent, "format">;

export const KMH_PER_KNOT = 1.852;

/**
 * A number sent as a multiple of `step`. A value one step above the highest code, such as 90° north, is clamped to it.
 */
export function scaled(field: Field<number>, step: number, highest = Number.POSITIVE_INFINITY): Field<number> {
  return mapped(
    field,
    (code) => code * step,
    (value) => {
      const code = Math.round(value / step);
      return code === highest + 1 ? highest : code;
    },
  );
}

/** Undefined for coordinates out of range, and for 0°, 0°, which radios send until they have a fix. */
export function toPositionReport(format: PositionReport["format"], fix: PositionFix): PositionReport | undefined {
  const { latitude, longitude, accuracy, altitude, speed, heading, fixTime } = fix;
  if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180) || (latitude === 0 && longitude === 0))
    return undefined;
  const roundedIfFinite = (value?: number): number | undefined =>
    value !== undefined && Number.isFinite(value) ? rounded(value, 2) : undefined;
  return omitUndefined({
    latitude: rounded(latitude, 6),
    longitude: rounded(longitude, 6),
    format,
    accuracy: roundedIfFinite(accuracy),
    altitude: roundedIfFinite(altitude),
    speed: roundedIfFinite(speed),
    heading: heading !== undefined && heading <= 360 ? roundedIfFinite(heading) : undefined,
    fixTime,
  });
}

export interface TimeOfDay {
  hour: number;
  minute: number;
  second: number;
}

export interface CalendarDate {
  year: number;
  month: number;
  day: number;
}

/** ISO 8601. Undefined for an invalid time or date. */
export function isoTime({ hour, minute, second }: TimeOfDay, date?: CalendarDate): string | undefined {
  const padded = (value: number, digits = 2): string => String(value).padStart(digits, "0");
  const time = `${[hour, minute, second].map((part) => padded(part)).join(":")}Z`;
  const day = date ? `${padded(date.year, 4)}-${padded(date.month)}-${padded(date.day)}` : "2000-01-01";
  if (new Date(`${day}T${time}`).toJSON() !== `${day}T${time.replace("Z", ".000Z")}`) return undefined;
  return date ? `${day}T${time}` : time;
}
