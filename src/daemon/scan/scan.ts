/** Runs discovery on some sources for a while, or sweeps a tuner over a range, and returns what was found. */
import type { Output } from "../../bus/output.js";
import { DibitError } from "../../common/errors.js";
import { formatHertz } from "../../common/hertz.js";
import type { DibitEvent } from "../../events/index.js";
import { isTuner, type SourceSpec } from "../../sdr/sources.js";
import { spanOf } from "../follow/tuning.js";
import { type Reception, runReception } from "../reception.js";
import { Findings, type ScannedSource } from "./findings.js";
import { type SweepPlan, sweepCenters } from "./sweep.js";

const LIVE_SECONDS = 30;
/** Enough for one pass, even if every band has carriers. */
const SECONDS_PER_BAND = 3;

export interface SweepProgress {
  /** Of the sweep's time. */
  share: number;
  /** Hz. */
  center: number;
  findings: Findings;
}

export interface ScanOptions extends Pick<Reception, "log" | "stop" | "onProgress"> {
  /** By default a sweep's own time, 30 for a tuner, and all of a recording. */
  seconds?: number;
  /** They get the events, including `spectrum`. */
  outputs?: readonly Output[];
  /** Called when the first tuner has opened. */
  onListening?(seconds: number): void;
  /** Called with each spectrum of a sweep. */
  onSweep?(progress: SweepProgress): void;
}

export interface ScanResult {
  findings: Findings;
  /** Of a source that failed. That ends the scan, but what was found until then holds. */
  error?: DibitError;
  /** The part of a sweep's range that it did not get to. */
  unswept?: Pick<SweepPlan, "from" | "to">;
}

/** The centre of `spec` is ignored. Without `seconds`, the sweep gets enough for its width. */
export function sweptSource(
  name: string,
  spec: SourceSpec,
  { from, to, seconds }: Omit<SweepPlan, "seconds"> & Partial<SweepPlan>,
): ScannedSource {
  if (!isTuner(spec)) throw new DibitError("cannot-retune", "Only a tuner can be swept.");
  if (from > to) {
    throw new DibitError("bad-range", `A sweep goes upward, but ${formatHertz(from)} is above ${formatHertz(to)}.`);
  }
  const centers = sweepCenters({ from, to }, spec.rate);
  const sweep = { from, to, seconds: seconds ?? Math.max(LIVE_SECONDS, SECONDS_PER_BAND * centers.length) };
  return { name, spec: { ...spec, center: centers[0] }, sweep };
}

export async function runScan(sources: readonly ScannedSource[], options: ScanOptions): Promise<ScanResult> {
  const swept = sources.find(({ sweep }) => sweep);
  const hasTuner = sources.some(({ spec }) => isTuner(spec));
  const seconds = swept?.sweep?.seconds ?? options.seconds ?? (hasTuner ? LIVE_SECONDS : Infinity);
  const findings = new Findings(sources);
  const unfinished = new Set(sources.map(({ name }) => name));
  const done = new AbortController();
  let [isListening, sweptTo] = [false, 0];
  let error: DibitError | undefined;

  const onEvent = (event: DibitEvent): void => {
    findings.addEvent(event);
    if (event.type === "source.opened" && event.live && !isListening) {
      isListening = true;
      options.onListening?.(seconds);
    }
    if (event.type === "spectrum" && event.name === swept?.name && event.center !== null) {
      sweptTo = Math.max(sweptTo, event.center + spanOf(event.rate) / 2);
      options.onSweep?.({ share: Math.min(1, event.streamTime / seconds), center: event.center, findings });
    }
    // The user is waiting, so a tuner that fails is not reopened.
    if (event.type === "source.lost") error ??= new DibitError(event.code, event.reason);
    // Each source has its own clock, and a recording's runs far ahead of a tuner's.
    if (event.type === "spectrum" && event.streamTime >= seconds) unfinished.delete(event.name);
    if (event.type === "source.ended") unfinished.delete(event.name);
    if (error || unfinished.size === 0) done.abort();
  };
  const collector: Output = {
    start(feed) {
      if (seconds < Infinity) feed.request(["spectrum"]);
      if (hasTuner) feed.request(["burst"]);
      feed.events.subscribe(onEvent);
    },
  };
  await runReception({
    log: options.log,
    onProgress: options.onProgress,
    sources: sources.map((source) => ({ ...source, channels: [], discover: {} })),
    eventSources: [],
    stages: [],
    outputs: [collector, ...(options.outputs ?? [])],
    stop: AbortSignal.any([options.stop, done.signal]),
  });
  const { from, to } = swept?.sweep ?? { from: 0, to: 0 };
  return { findings, error, unswept: sweptTo < to ? { from: Math.max(from, sweptTo), to } : undefined };
}
