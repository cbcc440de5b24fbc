// Installs and builds whatever is missing or stale. Tool output goes to standard error, which keeps standard output
// for the results of `npm start`.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);

/** @param {string} path */
const modified = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/**
 * Runs npm, and shows what it printed only if it fails.
 * @param {string[]} args
 */
function npm(...args) {
  const { status, error, stdout, stderr } = spawnSync("npm", args, { cwd: fileURLToPath(root), encoding: "utf8" });
  if (status === 0) return;
  console.error(error?.message ?? stdout + stderr);
  console.error(`"npm ${args.join(" ")}" failed. The build needs Node 20.19 or later, python3, make and g++.`);
  process.exit(1);
}

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  console.error("Installing dependencies and compiling the native addons; this takes a few minutes.");
  npm("ci", "--include=dev");
} else {
  npm("run", "install");
  npm("run", "prepare");
}
