/** `dibit run` with everything around it. */
import { setTimeout as sleep } from "node:timers/promises";
import { type RunningDaemon, scratch, serve } from "../command.js";
import { WatchedProcess } from "../process.js";
import { ConsolePage, StallingClient } from "./clients.js";
import { Dongle, RATE } from "./dongle.js";
import { Ledger } from "./ledger.js";
import { Master, PEER } from "./master.js";
import { RecordingsFolder } from "./stores.js";
import { LINKED_TALKGROUP, NOT_DMR, REPEATER, SITE, type TunerName } from "./traffic.js";
import { UploadService } from "./upload-service.js";

export interface Rig {
  dongles: Record<TunerName, Dongle>;
  master: Master;
  uploads: UploadService;
  recordings: RecordingsFolder;
  ledger: Ledger;
  served: RunningDaemon;
  dibit: WatchedProcess;
  client: StallingClient;
  page: ConsolePage;
}

type Services = Pick<Rig, "dongles" | "master" | "uploads" | "recordings">;

/** Gain and ppm are `auto` by default. */
async function listen({ dongles, master, uploads, recordings }: Services): Promise<object> {
  const tuner = async (name: TunerName) => ({ name, type: "rtl_tcp", port: await dongles[name].listen(), rate: RATE });
  const channels = Object.entries({ town: REPEATER, other: NOT_DMR }).map(([name, frequency]) => ({ name, frequency }));
  const login = { host: "127.0.0.1", port: await master.listen(), id: PEER, callsign: "N0CALL", password: "any" };
  return {
    sources: [
      { ...(await tuner("site")), follow: true, channels: [{ frequency: SITE[0] }] },
      { ...(await tuner("town")), center: 439_400_000, discover: true, channels },
    ],
    trunking: [{ channels: Object.fromEntries(SITE.map((frequency, n) => [n + 1, frequency])) }],
    networks: [
      { type: "homebrew", name: "club", channel: "town", ...login, rules: [{ talkgroups: [LINKED_TALKGROUP] }] },
    ],
    history: { path: scratch("history.db") },
    recordings: { path: recordings.path, maxSize: "100 MB" },
    rdioScanner: { url: await uploads.listen(), system: 1, key: "any" },
  };
}

export async function startRig(): Promise<Rig> {
  const services = {
    dongles: { site: new Dongle("site"), town: new Dongle("town") },
    master: new Master(),
    uploads: new UploadService(),
    recordings: new RecordingsFolder(scratch("calls")),
  };
  const ledger = new Ledger(services.dongles);
  const page = await ConsolePage.launch();
  const served = await serve(await listen(services), null, (event) => "seq" in event && ledger.onEvent(event));
  served.daemon.stderr.pipe(process.stderr);
  page.open(served.url);
  const [dibit, client] = [new WatchedProcess(served.daemon.pid), new StallingClient(served.url)];
  const { master, dongles } = services;
  while (!(master.isLoggedIn && dongles.site.isStreaming && dongles.town.isStreaming)) await sleep(100);
  return { ...services, ledger, served, dibit, client, page };
}

export async function stopRig({ dongles, master, uploads, served, client, page }: Rig): Promise<void> {
  client.close();
  await page.close();
  await served.stop();
  for (const each of [dongles.site, dongles.town, master, uploads]) each.close();
}
