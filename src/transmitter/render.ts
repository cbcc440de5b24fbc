/** Renders requests one after the other on an empty channel. */
import { Subject } from "rxjs";
import { loopback } from "../access/loopback.js";
import { runReducer, runStation } from "../access/run-station.js";
import type { StationSettings } from "../access/settings.js";
import type { Input, Job, Progress } from "../access/station.js";
import type { Sink } from "../radio/sink.js";
import { Exciter } from "./exciter.js";

const STEP = 0.01;

/** Nobody is there to answer, so each packet goes once, and the next follows. */
function unanswered(job: Job): Job[] {
  const { load } = job;
  const polite = { ...job, access: "polite-to-all", wait: true } as const;
  if (load.kind !== "blocks") return [polite];
  return load.parts.map((part) => ({ ...polite, load: { ...load, parts: [part], awaits: null } }));
}

/** Returns how each over ended. */
export function render(jobs: readonly Job[], given: StationSettings, rate: number, sink: Sink): Progress[] {
  const settings = { ...given, latency: STEP, timers: { ...given.timers, T_Holdoff: 0, T_DataTxLmt: Infinity } };
  const exciter = new Exciter(settings, rate, sink);
  const inputs = new Subject<Input>();
  const outcomes: Progress[] = [];
  const station = settings.mode === "repeater" ? runReducer(loopback(settings, 0, "mobile")) : runStation(settings, 0);
  inputs.pipe(station).subscribe((output) => {
    if (output.kind === "burst" || output.kind === "unkey") exciter.take(output);
    else if (output.kind === "progress" && output.final) outcomes.push(output);
  });
  let steps = 0;
  function runWhile(busy: () => boolean): void {
    while (busy()) {
      const time = ++steps * STEP;
      inputs.next({ kind: "clock", time, carrier: false });
      exciter.advance(time);
    }
  }
  for (const [n, job] of jobs.flatMap(unanswered).entries()) {
    inputs.next({ kind: "send", job });
    runWhile(() => outcomes.length === n);
  }
  runWhile(() => exciter.keyed);
  return outcomes;
}
