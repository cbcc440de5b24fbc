import { loadConfig } from "../config/load.js";
import { runDaemon } from "../daemon/daemon.js";
import { createLogger, sourceLog } from "../outputs/log.js";
import type { Output } from "../outputs/output.js";
import { PcapWriter } from "../outputs/pcap.js";
import { EventServer } from "../outputs/websocket/server.js";
import { createAudio, withAudio } from "./audio.js";
import { type NameFlags, nameStages } from "./names.js";
import { createPrinter } from "./printing.js";
import { listChannels, type ServeFlags } from "./serving.js";
import { stopOnSignals } from "./stopping.js";

export async function run(
  path: string,
  flags: ServeFlags & NameFlags & { quiet?: boolean; pcap?: string },
): Promise<void> {
  const { stop } = stopOnSignals("service");
  const { server, sources, ...config } = await loadConfig(path);
  const log = createLogger(flags.logLevel, process.stderr);
  const stages = await nameStages(flags, config, (message) => log.warn(message));
  const audio = await createAudio(flags, config, (message) => log.warn(message));
  const outputs: Output[] = [
    new EventServer({ settings: server, channels: listChannels(sources), log, audio }),
    sourceLog(log),
  ];
  const pcap = flags.pcap ?? config.pcap;
  if (pcap) outputs.push(new PcapWriter({ path: pcap, earlier: "append", onBroken: (message) => log.error(message) }));
  if (!flags.quiet) {
    const onBroken = (error: Error): void => log.warn(`Events are no longer printed: ${error.message}`);
    outputs.push(await createPrinter(flags, { sources, clock: "wall" }, onBroken));
  }
  await runDaemon(withAudio(audio, { sources, stages, outputs, stop, linger: true }));
}
