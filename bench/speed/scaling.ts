/** Hundreds of busy carriers from one source at 10 MS/s: from a file, and then live, which needs Linux. */
import { BAND_SECONDS, wideBand } from "../recordings.js";
import { heading, row } from "../table.js";
import { playLive } from "./live-band.js";
import { channelsOf, RECORDED, Workloads } from "./workloads.js";

async function measureLive(count: number): Promise<void> {
  const band = wideBand(count, BAND_SECONDS);
  let [calls, lostSamples, overloads] = [0, 0, 0];
  const { cores, megabytes } = await playLive(band, "call.end,source.overloaded", (event) => {
    if (event.type === "call.end") calls++;
    if (event.type !== "source.overloaded") return;
    overloads++;
    lostSamples += event.lostSamples;
  });
  const lostSeconds = (lostSamples / band.rate).toFixed(1);
  row(
    `${band.offsets.length} carriers`,
    `${Math.round(100 * cores)}%`,
    Math.round(megabytes),
    calls,
    overloads,
    lostSeconds,
  );
}

export async function run(): Promise<void> {
  const workloads = new Workloads();
  workloads.begin("10 MS/s, every call recorded");
  for (const count of [125, 250, 500, 700]) {
    const band = wideBand(count);
    workloads.band(`${band.offsets.length} carriers`, band, 7, [...channelsOf(band), ...RECORDED]);
  }
  heading("The same, live for 30 s", "Of a core", "MB", "Calls", "Overloads", "Lost, s");
  for (const count of [125, 250, 375, 500]) await measureLive(count);
}
