/** A daemon's outputs without its receiver, wired as `dibit run` wires them. It uses the build, which has the workers. */
import { pino } from "pino";
import { onTestFinished } from "vitest";
import { EventBus } from "../../dist/bus/bus.js";
import { createServing } from "../../dist/daemon/serving.js";
import { History } from "../../dist/history/history.js";
import { Store } from "../../dist/history/store.js";
import { scratch } from "./cli.js";

/** The path of an empty history whose numbering has come this far. */
export function historyAt(seq: number) {
  const path = scratch()("history.db");
  const store = new Store({ path, maxRecords: 1 });
  store.write([], { runId: "old", seq, lostThrough: 0, clock: 0, closed: true, marks: {} });
  store.close();
  return path;
}

export async function service({
  history: kept = undefined,
  settings = {},
  recordings = undefined,
  links = () => [],
  audio = undefined,
  names = undefined,
  networks = undefined,
  channels = [{ name: "town", frequency: 439412500 }],
} = {}) {
  const logged = [];
  const log = pino({ level: "info" }, { write: (line) => void logged.push(JSON.parse(line).msg) });
  const opened = kept && (await History.open({ maxRecords: 1e6, ...kept }, log));
  const bus = new EventBus([], opened?.previousRun.state.seq);
  const delivering = [...(opened ? [opened.history] : []), ...links({ log, history: opened?.history })];
  const sources = [{ name: "roof", channels }];
  const {
    server,
    scheduler,
    outputs: serving,
  } = createServing(
    { settings: { host: "127.0.0.1", port: 0, allowedOrigins: [], allowedHosts: [], ...settings }, log },
    { sources, recordings, audio, names, networks, stored: opened, delivering },
  );
  const outputs = [...serving, ...delivering];
  for (const output of outputs) await output.start(bus);
  let stopped: Promise<void>;
  const stop = () => {
    stopped ??= bus
      .close()
      .then(() => Promise.all(outputs.map((output) => output.stop?.())))
      .then(() => opened?.history.close());
    return stopped;
  };
  onTestFinished(stop);
  const url = `ws://${server.address}/v1/events`;
  return { bus, scheduler, logged, stop, url, history: opened?.history, ...api(url) };
}

/** The HTTP API of the daemon whose events are at `url`. */
export function api(url: string) {
  const get = (path, init?) => fetch(new URL(path, url.replace(/^ws/, "http")), init);
  const json = async (path) => (await get(path)).json();
  return {
    get,
    json,
    stored: (kind, query = "") => json(`/v1/history/${kind}?export=json&${query}`),
    output: async (name) => (await json("/v1/health")).outputs.find((output) => output.name === name),
  };
}
