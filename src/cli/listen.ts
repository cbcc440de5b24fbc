import { filter, take } from "rxjs";
import type { Output } from "../bus/output.js";
import { printable } from "../common/printable.js";
import { runDaemon } from "../daemon/daemon.js";
import { createLogger } from "../daemon/log.js";
import type { DibitEvent } from "../events/index.js";
import { doubtAbout, ListenAdvice } from "./listen-advice.js";
import { configOf, type ListenSettings, listenFile, saveListenFile } from "./listen-config.js";
import { createPrinter, type PrintFlags } from "./printing.js";
import { stopOnSignals } from "./shutdown.js";
import { warn } from "./warn.js";

interface ListenFlags extends PrintFlags, ListenSettings {
  logLevel: string;
  quiet?: boolean;
  save?: string;
}

const say = (line: string): void => console.error(printable(line));

/** Says `line` once the tuner has opened. */
function greeting(line: string): Output {
  const isOpening = ({ type }: DibitEvent): boolean => type === "source.opened";
  return { start: ({ events }) => void events.pipe(filter(isOpening), take(1)).subscribe(() => say(line)) };
}

export async function listen(frequencies: number[], flags: ListenFlags): Promise<void> {
  for (const doubt of frequencies.map(doubtAbout)) if (doubt) warn(doubt);
  const file = listenFile(frequencies, flags);
  const config = await configOf(file);
  const { stop, onBrokenOutput } = stopOnSignals("service");
  const [{ name: source, channels }] = config.sources;
  const view = { sources: config.sources, clock: "wall" } as const;
  const printers = flags.quiet ? [] : [await createPrinter(flags, view, onBrokenOutput)];
  if (flags.save !== undefined) {
    saveListenFile(flags.save, file);
    say(`Saved. Next time: dibit run ${flags.save}`);
  }
  const log = createLogger(flags.logLevel, process.stderr);
  const watched = channels.map(({ name }, n) => ({ name, frequency: frequencies[n], source }));
  const names = channels.map(({ name }) => name).join(", ") + (flags.discover ? " and all around" : "");
  await runDaemon(config, {
    log,
    stop,
    outputs: [
      greeting(`Listening to ${names} with ${source}. Ctrl-C stops it.`),
      ...printers,
      new ListenAdvice(watched, say),
    ],
    linger: true,
    serve: {
      log,
      settings: config.server,
      anyPort: flags.consolePort === undefined,
      onListening: (address) => say(`Open http://${address}/ for the console.`),
    },
  });
}
