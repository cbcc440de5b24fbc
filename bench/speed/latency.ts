/** The time from a burst's last sample leaving an rtl_tcp server to its event reaching a WebSocket client. Linux only. */
import { BASE_SYNC } from "../../src/dmr/phy/sync-words.js";
import { FRAME_SECONDS } from "../../src/dmr/signals.js";
import { Random } from "../../src/simulator/random.js";
import { repeaterSignal } from "../../src/simulator/stations.js";
import { BAND_SECONDS, busyCarriers, tunerBand } from "../recordings.js";
import { CSBK } from "../sensitivity/traffic.js";
import { heading, row } from "../table.js";
import { playLive } from "./live-band.js";

const SENDER = { sync: BASE_SYNC, colourCode: 7 };
/** Seconds that are ignored while the JIT compiler warms up. */
const WARM_UP = 5;

/** One of the carriers is a control channel that never pauses, whose CSBKs are timed. */
async function measure(name: string, carriers: number, spread?: number): Promise<void> {
  const frames = Math.round(BAND_SECONDS / FRAME_SECONDS);
  const [first, second] = [1, 2].map((seed) => CSBK.make(frames, new Random(seed), SENDER).map(({ bits }) => bits));
  const band = tunerBand([repeaterSignal(SENDER.colourCode, first, second), ...busyCarriers(carriers - 1)], spread);
  const delays: number[] = [];
  const { cores, megabytes } = await playLive(band, "csbk,call.*", (event, delay) => {
    if (event.type === "csbk" && event.streamTime >= WARM_UP) delays.push(delay);
  });
  delays.sort((a, b) => a - b);
  const at = (share: number): string => delays[Math.floor(share * delays.length)].toFixed(1);
  row(name, at(0.5), at(0.99), delays.length, `${Math.round(100 * cores)}%`, Math.round(megabytes));
}

export async function run(): Promise<void> {
  heading("Latency, ms, every call recorded", "Median", "99th percentile", "Bursts", "Of a core", "MB");
  await measure("1 carrier", 1);
  await measure("96 carriers, calls at random times", 96, BAND_SECONDS);
  await measure("96 carriers, all calls ending together", 96);
}
