/** Runs programs as a user does, and measures them from outside. */
import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { WebSocket } from "ws";
import { stringify } from "yaml";
import type { DibitEvent } from "../src/events/index.js";

export const DIBIT = [process.execPath, fileURLToPath(new URL("../dist/cli/main.js", import.meta.url))];

const folder = mkdtempSync(join(tmpdir(), "dibit-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

export const scratch = (name: string): string => join(folder, name);

export interface Usage {
  /** CPU seconds of all threads, including start-up. */
  cpu: number;
  wall: number;
  megabytes: number;
  lines: number;
}

export function measure(command: readonly (string | number)[]): Usage {
  const args = ["-f", "%U %S %e %M", ...command.map(String)];
  const { status, stdout, stderr, error } = spawnSync("time", args, { encoding: "utf8", maxBuffer: 1 << 30 });
  if (error) throw new Error(`This benchmark needs GNU time (Debian's package time): ${error.message}`);
  if (status !== 0) throw new Error(`${command[0]} failed: ${stderr}`);
  const [user, system, wall, kilobytes] = stderr.trim().split(/\s+/).slice(-4).map(Number);
  return { cpu: user + system, wall, megabytes: kilobytes / 1024, lines: stdout.split("\n").length - 1 };
}

export interface RunningDaemon {
  daemon: ChildProcessWithoutNullStreams;
  /** Of the events. */
  url: string;
  stop(): Promise<void>;
}

/** Starts `dibit run`, and subscribes to the listed or the default events with a WebSocket client, from the first on. */
export async function serve(
  config: object,
  events: string | null,
  onEvent: (event: DibitEvent) => void,
): Promise<RunningDaemon> {
  writeFileSync(scratch("dibit.yaml"), stringify({ server: { port: 0 }, ...config }));
  const env = { ...process.env, DIBIT_STATE_DIR: scratch("state") };
  const daemon = spawn(DIBIT[0], [DIBIT[1], "run", scratch("dibit.yaml"), "--quiet"], { env });
  process.on("exit", () => daemon.kill());
  const url = await new Promise<string>((resolve, reject) => {
    let log = "";
    daemon.on("exit", () => reject(new Error(log)));
    daemon.stderr.on("data", (text) => {
      log = (log + text).slice(-4096);
      const address = /ws:\/\/\S+?\/v1\/events/.exec(log);
      if (address) resolve(address[0]);
    });
  });
  const socket = new WebSocket(`${url}?since=0${events ? `&events=${events}` : ""}`).on("message", (data) =>
    onEvent(JSON.parse(String(data))),
  );
  await once(socket, "open");
  return {
    daemon,
    url,
    async stop() {
      socket.terminate();
      daemon.kill();
      await once(daemon, "exit");
    },
  };
}
