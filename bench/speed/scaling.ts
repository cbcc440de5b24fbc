/** Hundreds of busy carriers from one source at 10 MS/s: from a file, and then live from an emulated HackRF. */
import { setTimeout as sleep } from "node:timers/promises";
import { buildStandIn } from "../../test/support/build-stand-in.js";
import { scratch, serve } from "../command.js";
import { WatchedProcess } from "../process.js";
import { BAND_SECONDS, CENTER, save, wideBand } from "../recordings.js";
import { heading, row } from "../table.js";
import { channelsOf, RECORDED, Workloads } from "./workloads.js";

const WARM_UP_SECONDS = 15;
const SECONDS = 5 * BAND_SECONDS;

async function measureLive(count: number): Promise<void> {
  const { samples, rate, offsets } = wideBand(count, BAND_SECONDS);
  save(
    "samples",
    samples.map((unsigned) => unsigned ^ 0x80),
  );
  const channels = offsets.map((offset) => ({ frequency: CENTER + offset }));
  const config = {
    sources: [{ type: "hackrf", center: CENTER, rate, channels }],
    recordings: { path: scratch("calls") },
  };
  let [calls, lostSamples] = [0, 0];
  const served = await serve(config, "call.end,source.overloaded", (event) => {
    if (event.type === "call.end") calls++;
    if (event.type === "source.overloaded") lostSamples += event.lostSamples;
  });
  const dibit = new WatchedProcess(served.daemon.pid);
  await sleep(1000 * WARM_UP_SECONDS);
  const before = dibit.cpuSeconds;
  [calls, lostSamples] = [0, 0];
  await sleep(1000 * SECONDS);
  const load = `${Math.round((100 * (dibit.cpuSeconds - before)) / SECONDS)}%`;
  const sent = Math.round((2 * offsets.length * SECONDS) / BAND_SECONDS);
  row(`${offsets.length} carriers`, load, Math.round(dibit.megabytes), calls, sent, (lostSamples / rate).toFixed(1));
  await served.stop();
}

export async function run(): Promise<void> {
  const workloads = new Workloads();
  workloads.begin("10 MS/s, every call recorded");
  for (const count of [125, 250, 500, 700]) {
    const band = wideBand(count);
    workloads.band(`${band.offsets.length} carriers`, band, 7, [...channelsOf(band), ...RECORDED]);
  }
  process.env.DIBIT_LIBHACKRF = scratch("hackrf.so");
  buildStandIn("hackrf", process.env.DIBIT_LIBHACKRF);
  heading("Live, every call recorded", "Of a core", "MB", "Calls", "Sent", "Samples lost, s");
  for (const count of [125, 250, 375, 500]) await measureLive(count);
}
