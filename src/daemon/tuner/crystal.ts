/** Runs `ppm` in a source's worker: what the receiver starts from, and what becomes of what it learns. */
import {
  BehaviorSubject,
  connect,
  distinct,
  distinctUntilChanged,
  filter,
  type MonoTypeOperatorFunction,
  map,
  merge,
  mergeMap,
  type Observable,
  of,
  skip,
  startWith,
  withLatestFrom,
} from "rxjs";
import { nearestChannel } from "../../common/raster.js";
import { untilEndOf } from "../../common/until-end.js";
import { CONTRADICTION_PPM } from "../../events/ppm.js";
import { streamTimeOf } from "../../events/stream-time.js";
import { MIN_SEPARATION, trueFrequency } from "../../rx/crystal/correction.js";
import { type Crystal, newCrystal } from "../../rx/crystal/estimate.js";
import type { ReceiverEvent } from "../../rx/settings.js";
import type { SampleStream } from "../../sdr/stream.js";
import type { Source } from "../messages.js";
import { crystalFileName, readCrystal, writeCrystal } from "./crystal-file.js";

export interface SourceCrystal {
  /** For the receiver's settings. */
  crystal: BehaviorSubject<Crystal>;
  /** ppm. What a station corrects by: 0 at first, and then only estimates that are beyond doubt. */
  confirmed: Observable<number>;
  /** Adds `source.ppm` and `source.neighbour` to the receiver's events. */
  report: MonoTypeOperatorFunction<ReceiverEvent>;
}

// ppm. Smaller changes are left out.
const MIN_REPORTED_CHANGE = 0.25;
const MIN_STORED_CHANGE = 0.5;
/** One or two transmitters may themselves be a little off, so advice on a small error needs this many. */
const MIN_CARRIERS = 3;
/** Hz. */
const MAX_NEIGHBOUR_DISTANCE = 100_000;

/** The correction that the receiver makes, or `auto`. Null for a recording that is taken as it is. */
function settingOf({ spec, discover }: Source): number | "auto" | null {
  if (spec.type === "demo") return "auto";
  if (spec.type === "file") return spec.ppm ?? (discover ? "auto" : null);
  // SpyServer has no command for a correction.
  if (spec.type === "spyserver") return spec.ppm;
  // A tuner makes a fixed correction itself.
  return spec.ppm === "auto" ? "auto" : 0;
}

function isWorthReporting({ fixed, ppm, status, alternative, agreeing, remembered }: Crystal): boolean {
  if (fixed === null) return status !== "unknown" || ppm !== 0 || remembered !== null || alternative !== null;
  return status !== "unknown" && (agreeing >= MIN_CARRIERS || Math.abs(ppm - fixed) >= CONTRADICTION_PPM);
}

const isSameReport = (before: Crystal, now: Crystal): boolean =>
  Math.abs(now.ppm - before.ppm) < MIN_REPORTED_CHANGE &&
  (before.agreeing > 0 || !now.agreeing) &&
  (before.alternative === null) === (now.alternative === null);

/** `ofStation` is the station's correction, or null without one. */
function ppmEvents(
  name: string,
  crystal: Observable<Crystal>,
  ofStation: Observable<number | null>,
): Observable<ReceiverEvent> {
  return crystal.pipe(
    filter(isWorthReporting),
    distinctUntilChanged(isSameReport),
    withLatestFrom(ofStation),
    map(([{ fixed, ppm, alternative, agreeing, carriers }, stationPpm]) => ({
      type: "source.ppm",
      name,
      streamTime: streamTimeOf(carriers.at(-1)?.time ?? 0),
      ppm: Number((ppm - (fixed ?? 0)).toFixed(1)),
      carriers: agreeing,
      applied: fixed === null,
      ...(fixed === null && stationPpm !== null && { stationPpm: Number(stationPpm.toFixed(1)) }),
      ...(fixed === null && alternative !== null && { alternative }),
    })),
  );
}

/** The carriers that were measured but are not decoded, which show a user who has mistyped a frequency. */
function neighbourEvents(
  { name, channels, discover }: Source,
  crystal: Observable<Crystal>,
): Observable<ReceiverEvent> {
  const listed = discover ? [] : channels.flatMap(({ frequency }) => frequency ?? []);
  const isNeighbour = (frequency: number): boolean => {
    const distance = Math.min(...listed.map((channel) => Math.abs(channel - frequency)));
    return distance > MIN_SEPARATION && distance <= MAX_NEIGHBOUR_DISTANCE;
  };
  return crystal.pipe(
    filter(({ status }) => status !== "unknown"),
    mergeMap(({ carriers, ppm }) =>
      carriers.map(({ frequency, time }) => ({
        type: "source.neighbour" as const,
        name,
        streamTime: streamTimeOf(time),
        frequency: nearestChannel(trueFrequency(frequency, ppm)),
      })),
    ),
    filter(({ frequency }) => isNeighbour(frequency)),
    distinct(({ frequency }) => frequency),
  );
}

function remember(crystal: Observable<Crystal>, file: string): void {
  crystal
    .pipe(
      skip(1),
      filter(({ status, alternative }) => status !== "unknown" && alternative === null),
      map(({ ppm, status }) => ({ ppm, confirmed: status === "confirmed" })),
      distinctUntilChanged(
        (before, now) => Math.abs(now.ppm - before.ppm) < MIN_STORED_CHANGE && (before.confirmed || !now.confirmed),
      ),
    )
    .subscribe((known) => writeCrystal(file, known));
}

/** Null if there is nothing to correct or to check. */
export function crystalOf(source: Source, stream: SampleStream): SourceCrystal | null {
  const setting = settingOf(source);
  if (setting === null || stream.signal !== "iq" || stream.center === null) return null;
  const fixed = setting === "auto" ? null : setting;
  const id = fixed === null && stream.control?.id;
  const file = id ? crystalFileName(source.spec.type, id) : null;
  const stored = file ? readCrystal(file) : null;
  // Only a device that receives while it transmits hears itself.
  const ownFrequency = stream.sink?.timed ? source.station?.tuning.frequency : null;
  const crystal = new BehaviorSubject(newCrystal({ fixed, remembered: stored?.ppm, ownFrequency }));
  if (file) remember(crystal, file);

  const confirmed = crystal.pipe(
    filter(({ status }) => fixed === null && status === "confirmed"),
    map(({ ppm }) => ppm),
    startWith(stored?.confirmed ? stored.ppm : (fixed ?? 0)),
    distinctUntilChanged((before, now) => Math.abs(now - before) < MIN_REPORTED_CHANGE),
  );
  const estimates = ppmEvents(source.name, crystal, source.station ? confirmed : of(null));

  return {
    crystal,
    confirmed,
    report: connect((events) =>
      merge(merge(estimates, neighbourEvents(source, crystal)).pipe(untilEndOf(events)), events),
    ),
  };
}
