import { existsSync } from "node:fs";
import type { Logger } from "pino";
import { server } from "../config/server.js";
import { runDaemon } from "../daemon/daemon.js";
import { ConfigEditor } from "../daemon/editing/editor.js";
import { createLogger } from "../daemon/log.js";
import { Reloader } from "../daemon/reload.js";
import { type ConfigFlags, withFlags } from "./config-flags.js";
import { createPrinter, type PrintFlags } from "./printing.js";
import { stopOnSignals } from "./shutdown.js";

interface RunFlags extends PrintFlags, ConfigFlags {
  logLevel: string;
  quiet?: boolean;
  port?: number;
}

const DEFAULT_FILE = "dibit.yaml";

/** Serves the set-up page until it has made the file, or `stop` aborts. Returns the port that it had. */
async function runSetup(port: number | undefined, log: Logger, stop: AbortSignal): Promise<number> {
  const setup = new (await import("../daemon/editing/setup.js")).Setup(DEFAULT_FILE, log);
  const finished = new AbortController();
  const settings = server.parse({ port, edit: true, token: process.env.DIBIT_TOKEN?.trim() || undefined });
  let listening = settings.port;
  const onListening = (address: string): void => {
    listening = Number(address.split(":").at(-1));
    log.warn(`There is no ${DEFAULT_FILE} in this folder. Open http://${address}/ to set dibit up.`);
  };
  const serve = { settings, log, onListening, editing: { setup, onFinished: () => finished.abort() } };
  await runDaemon(
    { sources: [] },
    { log, outputs: [], stop: AbortSignal.any([stop, finished.signal]), linger: true, serve },
  );
  await setup.stopScan();
  return listening;
}

export async function run(given: string | undefined, flags: RunFlags): Promise<void> {
  const { stop } = stopOnSignals("service");
  const log = createLogger(flags.logLevel, process.stderr);
  const path = given ?? DEFAULT_FILE;
  const port = given === undefined && !existsSync(path) ? await runSetup(flags.port, log, stop) : flags.port;
  if (stop.aborted) return;
  const reloader = new Reloader(path, (config) => withFlags(config, flags), log);
  const config = await reloader.running;
  const onWriteError = (error: Error): void => log.warn(`Events are no longer printed: ${error.message}`);
  const outputs = flags.quiet ? [] : [await createPrinter(flags, { ...config, clock: "wall" }, onWriteError)];
  const settings = { ...config.server, port: port ?? config.server.port };
  const editing = { config: new ConfigEditor(path, reloader, log) };
  await runDaemon(config, { log, outputs, stop, reloader, linger: true, serve: { settings, log, editing } });
}
