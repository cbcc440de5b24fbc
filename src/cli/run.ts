import { loadConfig } from "../config/load.js";
import { runDaemon } from "../daemon/daemon.js";
import { createLogger, sourceLog } from "../outputs/log.js";
import type { Output } from "../outputs/output.js";
import { EventServer } from "../outputs/websocket/server.js";
import { createAudio, withAudio } from "./audio.js";
import { createPrinter } from "./printing.js";
import { listChannels, type ServeFlags } from "./serving.js";
import { stopOnSignals } from "./stopping.js";

export async function run(path: string, flags: ServeFlags & { quiet?: boolean }): Promise<void> {
  const { stop } = stopOnSignals("service");
  const { server, sources, ...config } = await loadConfig(path);
  const log = createLogger(flags.logLevel, process.stderr);
  const audio = await createAudio(flags, config, (message) => log.warn(message));
  const outputs: Output[] = [
    new EventServer({ settings: server, channels: listChannels(sources), log, audio }),
    sourceLog(log),
  ];
  if (!flags.quiet) {
    const onBroken = (error: Error): void => log.warn(`Events are no longer printed: ${error.message}`);
    outputs.push(await createPrinter(flags, { sources, clock: "wall" }, onBroken));
  }
  await runDaemon(withAudio(audio, { sources, outputs, stop, linger: true }));
}
