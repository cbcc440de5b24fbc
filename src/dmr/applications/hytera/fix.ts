/** Hytera's position: 40 ASCII characters, with the values of an RMC sentence and no separators. */
import { KMH_PER_KNOT, type PositionReport, toPositionReport } from "../location/fix.js";
import { nmeaAngle, nmeaTime } from "../location/nmea.js";

const FIX_OCTETS = 40;

const FIX =
  /^A(?<time>.{6})(?<date>.{6})(?<northSouth>[NS])(?<latitude>.{9})(?<eastWest>[EW])(?<longitude>.{10})(?<knots>.{3})(?<heading>.{3})/s;

/** NaN for a value that was not sent, whose characters are NULs. */
const decimal = (text: string): number => (/^ *\d+\.?\d*$/.test(text) ? Number(text) : Number.NaN);

/** Undefined unless the fix is marked as valid. */
export function readHyteraFix(octets: Uint8Array): PositionReport | undefined {
  const fix = FIX.exec(Buffer.from(octets.subarray(0, FIX_OCTETS)).toString("latin1"))?.groups;
  if (!fix) return undefined;
  return toPositionReport("hytera", {
    latitude: nmeaAngle(fix.latitude, fix.northSouth, ["N", "S"]),
    longitude: nmeaAngle(fix.longitude, fix.eastWest, ["E", "W"]),
    speed: decimal(fix.knots) * KMH_PER_KNOT,
    heading: decimal(fix.heading),
    fixTime: nmeaTime(fix.time, fix.date),
  });
}
