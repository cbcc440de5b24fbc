import { loadConfig } from "../config/load.js";
import { runDaemon } from "../daemon/daemon.js";
import { History } from "../outputs/history/history.js";
import { createLogger } from "../outputs/log.js";
import type { Output } from "../outputs/output.js";
import { PcapWriter } from "../outputs/pcap.js";
import { createAudio, withAudio } from "./audio.js";
import { type NameFlags, nameStages } from "./names.js";
import { createPrinter } from "./printing.js";
import { createServing, type ServeFlags } from "./serving.js";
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
  const recordings = flags.audioDir ?? config.recordings?.path;
  const outputs: Output[] = [];
  const pcap = flags.pcap ?? config.pcap;
  if (pcap) outputs.push(new PcapWriter({ path: pcap, earlier: "append", onBroken: (message) => log.error(message) }));
  if (!flags.quiet) {
    const onBroken = (error: Error): void => log.warn(`Events are no longer printed: ${error.message}`);
    outputs.push(await createPrinter(flags, { sources, clock: "wall" }, onBroken));
  }
  const kept = config.history && (await History.open(config.history, log));
  try {
    outputs.unshift(...createServing({ settings: server, sources, log, audio, recordings, ...kept }).outputs);
    await runDaemon(
      withAudio(audio, {
        sources,
        trunking: config.trunking,
        stages,
        outputs,
        stop,
        linger: true,
        lastSeq: kept?.past.state.seq,
      }),
    );
  } finally {
    await kept?.history.close();
  }
}
