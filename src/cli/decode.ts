import { DibitError } from "../common/errors.js";
import { defaultChannelName } from "../common/hertz.js";
import type { ChannelPlan, SourcePlan } from "../config/plan.js";
import { runDaemon } from "../daemon/daemon.js";
import type { FileFormat, FileSourceSpec } from "../sdr/file/schema.js";
import { commandLog } from "./command-log.js";
import { type ConfigFlags, withFlags } from "./config-flags.js";
import { Hint } from "./hint.js";
import { createPrinter, type PrintFlags } from "./printing.js";
import { ProgressBar } from "./progress.js";
import { optimiseForShortJob } from "./short-job.js";
import { stopOnSignals } from "./shutdown.js";

export interface DecodeFlags extends PrintFlags, ConfigFlags {
  format?: FileFormat;
  rate?: number;
  center?: number;
  ppm?: number | "auto";
  channel?: number[];
  discover?: boolean;
  threads?: number;
  colourCode?: number[];
  slot?: (1 | 2)[];
}

function planOf(path: string, flags: DecodeFlags): SourcePlan<FileSourceSpec> {
  const { format, rate, center, ppm, channel, discover, colourCode, slot } = flags;
  const filters = { colourCodes: colourCode ?? null, slots: slot ?? null };
  const channels = (channel ?? (discover ? [] : [null])).map(
    (frequency): ChannelPlan => ({
      name: frequency === null ? "centre" : defaultChannelName(frequency),
      frequency,
      ...filters,
    }),
  );
  return {
    name: path === "-" ? "stdin" : "file",
    spec: { type: "file", path, format, rate, center, ppm },
    channels,
    threads: flags.threads,
    discover: discover ? filters : undefined,
  };
}

export async function decode(path: string, flags: DecodeFlags): Promise<void> {
  const { stop, onBrokenOutput } = stopOnSignals("job");
  const source = planOf(path, flags);
  const printer = await createPrinter(flags, { sources: [source], clock: "stream" }, onBrokenOutput);
  const hint = new Hint(source);
  const bar = process.stderr.isTTY ? new ProgressBar(process.stderr, process.stdout.isTTY) : null;
  const { lostRecordings } = await runDaemon(await withFlags({ sources: [source] }, flags), {
    log: commandLog,
    stop,
    outputs: [printer, hint, optimiseForShortJob, ...(bar ? [bar] : [])],
    callIdPrefix: "decode",
    onProgress: (share) => bar?.update(share),
  });
  const advice = stop.aborted ? null : await hint.advice();
  if (advice) console.error(advice);
  if (lostRecordings) throw new DibitError("recordings-lost", `Calls not recorded: ${lostRecordings}.`);
}
