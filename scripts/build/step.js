// Runs the steps of a build. All goes to standard error, which keeps standard output for the results of `npm start`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { inRoot } from "./checkout.js";

/** Its message names the cause, and is shown without a stack trace. */
export class BuildError extends Error {}

/**
 * Shows when `work` begins and how long it took. It may return a remark.
 * @param {string} title
 * @param {() => Promise<string | void>} work
 */
export async function step(title, work) {
  const start = performance.now();
  console.error(`${title} ...`);
  const remark = await work();
  console.error(`${title}: ${remark ?? "done"} (${((performance.now() - start) / 1000).toFixed(1)} s)`);
}

/** @type {Set<import("node:child_process").ChildProcess>} */
const running = new Set();

/** Ctrl-C reaches the programs by itself, but a service manager or `kill` may signal this process alone. */
function terminate() {
  for (const child of running) child.kill();
  process.exit(143);
}

/**
 * Runs a program, and keeps what it prints for the error if it fails.
 * @param {string[]} command
 * @param {{ folder?: string, env?: Record<string, string> }} options
 */
export async function run(command, { folder = ".", env } = {}) {
  const [program, ...args] = command;
  const child = spawn(program, args, {
    cwd: inRoot(folder),
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  /** @type {string[]} */
  const printed = [];
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text) => printed.push(text));
  if (running.add(child).size === 1) process.on("SIGTERM", terminate);
  const [status] = await once(child, "close").catch(({ code }) => {
    printed.push(`${program} cannot be started (${code}).`);
    return [null];
  });
  running.delete(child);
  if (running.size === 0) process.off("SIGTERM", terminate);
  if (status !== 0) throw new BuildError(`${printed.join("").trim()}\n"${command.join(" ")}" failed.`);
}

/** @param {Parameters<typeof run>} args */
export const succeeds = (...args) =>
  run(...args).then(
    () => true,
    () => false,
  );
