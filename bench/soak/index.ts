/**
 * A simulated day of `dibit run` with everything on, and faults. It fails if a call is lost, cut short or doubled
 * anywhere, if a frequency without DMR gives an event, or if memory grows. Linux only.
 * SIGUSR2 ends it after the present hour, with the usual report.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { sum } from "../../src/common/numbers.js";
import { heading, row } from "../table.js";
import { BUFFER_SECONDS } from "./dongle.js";
import { injectFaults } from "./faults.js";
import { report } from "./report.js";
import { type Rig, startRig, stopRig } from "./rig.js";
import { createStretch, LINKED_TALKGROUP, STRETCH_SECONDS, STRETCHES_PER_SCENE, type Stretch } from "./traffic.js";

/** The network sends a call in one stretch out of this many. */
const NETWORK_PERIOD = 10;

/** The air waits for dibit. While a tuner is away it runs in real time at most, as dibit's timeouts and back-off do. */
async function playBuffer({ dongles, dibit }: Rig, stretch: Stretch, start: number, index: number): Promise<void> {
  const read = dibit.bytesRead;
  const sent = Object.values(dongles).map((dongle) => dongle.send(stretch, start, index));
  if (sent.includes(0)) await sleep(1000 * BUFFER_SECONDS);
  await dibit.idle(read + sum(sent));
}

/** `count` is the number of stretches that have gone before. */
async function play(rig: Rig, stretch: Stretch, count: number): Promise<void> {
  const { master, ledger } = rig;
  ledger.onAir(count, stretch.calls, master.isLoggedIn);
  if (count % NETWORK_PERIOD === 1 && master.isLoggedIn)
    ledger.onNetwork(master.sendCall(3_000_000 + count, LINKED_TALKGROUP));
  const start = count * STRETCH_SECONDS;
  for (let index = 0; index * BUFFER_SECONDS < STRETCH_SECONDS; index++) {
    const offset = index * BUFFER_SECONDS;
    injectFaults(rig, start + offset, start + Math.min(offset + BUFFER_SECONDS, STRETCH_SECONDS));
    await playBuffer(rig, stretch, start, index);
  }
}

async function playScene(rig: Rig, scene: number): Promise<Stretch> {
  const [opening, repeated] = [createStretch(2 * scene), createStretch(2 * scene + 1)];
  for (let n = 0; n < STRETCHES_PER_SCENE; n++)
    await play(rig, n ? repeated : opening, scene * STRETCHES_PER_SCENE + n);
  rig.recordings.look();
  return repeated;
}

export async function run(options: { hours?: string }): Promise<void> {
  const hours = Number(options.hours ?? 24);
  if (!Number.isInteger(hours) || hours < 1) throw new Error("--hours takes a whole number, from 1.");
  const rig = await startRig();
  const { dibit, ledger, page } = rig;
  const memory: number[] = [];

  let isCutShort = false;
  process.on("SIGUSR2", () => {
    isCutShort = true;
  });

  heading("Hour", "Wall, s", "CPU, s", "Calls", "MB", "Open files", "Console, MB", "Crystal, ppm", "Estimates");
  for (let hour = 1; hour <= hours && !isCutShort; hour++) {
    await playScene(rig, 2 * hour - 2);
    page.nextView();
    const { ppm } = await playScene(rig, 2 * hour - 1);
    memory.push(dibit.megabytes);
    const used = [process.uptime(), dibit.cpuSeconds, ledger.ends.length, dibit.megabytes, dibit.openFiles];
    const estimates = [...ledger.estimates.values()].join(", ");
    row(hour, ...used.map(Math.round), page.megabytes.toFixed(1), ppm.toFixed(1), estimates);
  }

  const holds = await report(rig, memory);
  await stopRig(rig);
  console.log(holds ? "\nAll holds." : "\nFAILED.");
  if (!holds) process.exitCode = 1;
}
