import { formatHertz } from "../common/hertz.js";
import { printable, toJson } from "../common/printable.js";
import { runScan, type ScanOptions, type ScanResult } from "../daemon/scan/scan.js";
import { isTuner } from "../sdr/sources.js";
import { commandLog } from "./command-log.js";
import { ProgressBar } from "./progress.js";
import { scanReport } from "./scan-report.js";
import { type SourceFlags, sourcesToScan } from "./scan-sources.js";
import { stopOnSignals } from "./shutdown.js";

export interface ScanFlags extends SourceFlags {
  json?: boolean;
}

/** Without a terminal, a sweep prints this many lines in place of the bar. */
const PROGRESS_LINES = 10;

function showSweep(bar: ProgressBar | null): ScanOptions["onSweep"] {
  let printed = 0;
  return ({ share, center, findings }) => {
    const status = `at ${(center / 1e6).toFixed(1)} MHz, ${findings.channels.length} found`;
    const due = Math.floor(PROGRESS_LINES * share);
    if (bar) bar.update(share, status);
    else if (due > printed) console.error(`${Math.floor(100 * share)}%, ${status}`);
    printed = due;
  };
}

function adviceOnRest({ from, to }: NonNullable<ScanResult["unswept"]>): string {
  const rest = `--from ${Math.floor(from / 1e5) / 10}M --to ${to / 1e6}M`;
  return `The sweep ended before ${formatHertz(to)}. Allow more --seconds, or go on with ${rest}.`;
}

export async function scan(input: string | undefined, flags: ScanFlags): Promise<void> {
  const sources = await sourcesToScan(input, flags);
  const hasProgress = sources.every(({ spec, sweep }) => sweep || !isTuner(spec));
  const bar = process.stderr.isTTY && hasProgress ? new ProgressBar(process.stderr, false) : null;
  let hasListened = !sources.some(({ spec }) => isTuner(spec));
  const { findings, error, unswept } = await runScan(sources, {
    log: commandLog,
    stop: stopOnSignals("service").stop,
    seconds: flags.seconds,
    outputs: bar ? [bar] : [],
    onListening: (seconds) => {
      hasListened = true;
      if (seconds < Infinity) console.error(`Listening for ${seconds} s. Ctrl-C ends the scan early.`);
    },
    onProgress: (share) => bar?.update(share),
    onSweep: showSweep(bar),
  });
  if (error && findings.channels.length === 0) throw error;
  if (!hasListened && findings.channels.length === 0) return;
  for (const line of flags.json ? findings.channels.map(toJson) : scanReport(findings)) console.log(printable(line));
  if (unswept) console.error(adviceOnRest(unswept));
  if (error) throw error;
}
