import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { describe, expect, it, onTestFinished } from "vitest";
import { serve, until } from "../support/cli.js";
import { startEventServer } from "../support/event-server.js";
import { callEnd, message } from "../support/events.js";

const PYTHON = "/usr/bin/python3";
const hasWebsockets = spawnSync(PYTHON, ["-c", "import websockets"]).status === 0;

function start(program, example, args, env = {}) {
  const file = fileURLToPath(new URL(`../../examples/${example}`, import.meta.url));
  const child = spawn(program, [file, ...args], { env: { ...process.env, DIBIT_TOKEN: undefined, ...env } });
  onTestFinished(() => void child.kill());
  return child;
}

/** Starts an example. Returns a function that gives its output so far. */
function run(program, example, args, env = {}) {
  const child = start(program, example, args, env);
  const chunks = [];
  child.stdout.on("data", (chunk) => chunks.push(chunk));
  return () => Buffer.concat(chunks);
}

describe.for([
  ["calls.mjs", process.execPath, true],
  ["calls.py", PYTHON, hasWebsockets],
])("%s", ([example, program, runs]) => {
  it.skipIf(!runs)("prints calls and messages, and survives a daemon restart", async () => {
    const first = await startEventServer({ settings: { token: "secret" } });
    const output = run(program, example, [first.url], { DIBIT_TOKEN: "secret" });
    // The example prints only events published after it connects, so keep publishing.
    await until(() => first.bus.publish([callEnd()]) || output().length > 0);
    await first.server.stop();
    const second = await startEventServer({ settings: { token: "secret", port: Number(new URL(first.url).port) } });
    second.bus.publish([message()]);
    await until(() => output().includes("way"));
    expect(String(output())).toMatch(/^(town: 1001 to 91, 2\.9 s\n)+town: 1001 to 2002, "On my way"\n$/);
  });

  it.skipIf(!runs)("takes HOST:PORT, and stops at a wrong token", async () => {
    const { server } = await startEventServer({ settings: { token: "secret" } });
    const child = start(program, example, [server.address], { DIBIT_TOKEN: "wrong" });
    const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "exit")]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/token is missing or wrong|401\. Check the address/)]);
  });
});

it("listen.mjs writes the audio of a talkgroup", async () => {
  const { url } = await serve(["demo", "--port", 0]);
  const output = run(process.execPath, "listen.mjs", ["9", url]);
  await until(() => output().length >= 16_000);
  const samples = Array.from({ length: 8000 }, (_, n) => output().readInt16LE(2 * n));
  expect(Math.max(...samples)).toBeGreaterThan(1000);
});
