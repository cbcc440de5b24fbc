/** Debian's own servers, on a free port of this machine. They can be stopped and started again. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";
import { until } from "./cli.js";
import { toolPath } from "./tools.js";

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** `ready` matches what it logs once it listens. */
export function localServer(name: string, args: (string | number)[], ready: RegExp) {
  let child = null;
  onTestFinished(() => void child?.kill("SIGKILL"));
  return {
    async start() {
      let logged = "";
      child = spawn(toolPath(name), args.map(String), { stdio: ["ignore", "ignore", "pipe"] });
      child.stderr.on("data", (text) => (logged += text));
      await until(() => {
        if (child.exitCode !== null) throw new Error(`${name} has exited: ${logged}`);
        return ready.test(logged);
      });
    },
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      await once(child, "exit");
    },
  };
}
