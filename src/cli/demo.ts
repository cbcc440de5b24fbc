import { server as serverSchema } from "../config/schema.js";
import { runDaemon } from "../daemon/daemon.js";
import type { Source } from "../daemon/messages.js";
import { createLogger, sourceLog } from "../outputs/log.js";
import type { Output } from "../outputs/output.js";
import { EventServer } from "../outputs/websocket/server.js";
import { EVENTS_PATH } from "../outputs/websocket/settings.js";
import { DEMO_SOURCE } from "../simulator/demo.js";
import { createAudio, withAudio } from "./audio.js";
import { createPrinter } from "./printing.js";
import { listChannels, type ServeFlags } from "./serving.js";
import { stopOnSignals } from "./stopping.js";

/** A newcomer would lose the traffic among the changes of state. */
const TRAFFIC = ["call.*", "csbk", "message", "position"];

const banner = (address: string): string => `A simulated band, through the real receiver. Ctrl-C stops it.
Open http://${address}/ or connect to ws://${address}${EVENTS_PATH}

`;

export async function demo(flags: ServeFlags & { seconds?: number; port?: number }): Promise<void> {
  const { stop, onBrokenOutput } = stopOnSignals("service");
  const channels = DEMO_SOURCE.channels.map(({ name, frequency }) => ({
    name,
    frequency,
    colourCodes: null,
    slots: null,
  }));
  const sources: Source[] = [{ name: "demo", spec: { type: "demo", seconds: flags.seconds ?? null }, channels }];
  const log = createLogger(flags.logLevel, process.stderr);
  const settings = serverSchema.parse({ port: flags.port });
  const audio = await createAudio(flags, {}, (message) => log.warn(message));
  const server = new EventServer({
    settings,
    channels: listChannels(sources),
    log,
    audio,
    anyPort: flags.port === undefined,
  });
  const events = flags.events ?? (flags.json ? undefined : TRAFFIC);
  const printer = await createPrinter({ ...flags, events }, { sources, clock: "wall" }, onBrokenOutput);
  const greeter: Output = {
    start: () => void (flags.json ? process.stderr : process.stdout).write(banner(server.address)),
  };
  await runDaemon(withAudio(audio, { sources, outputs: [server, sourceLog(log), printer, greeter], stop }));
}
