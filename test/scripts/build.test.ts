/** The build scripts, in a checkout with two packages and one source file. scripts/check-install.sh runs the real thing. */
import { execFile } from "node:child_process";
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { partsFor } from "../../scripts/build/parts.js";
import { scratch } from "../support/cli.js";

/** Installs what the manifest in its folder names, at the version of the lock file. */
const NPM = `#!${process.execPath}
const fs = process.getBuiltinModule("fs");
const read = (name) => JSON.parse(fs.readFileSync(name));
const { dependencies, devDependencies } = read("package.json");
const paths = Object.keys({ ...dependencies, ...devDependencies }).map((name) => "node_modules/" + name);
for (const path of paths) fs.mkdirSync(path, { recursive: true }), fs.writeFileSync(path + "/package.json", "{}");
const packages = Object.fromEntries(paths.map((path) => [path, read("package-lock.json").packages[path]]));
fs.writeFileSync("node_modules/.package-lock.json", JSON.stringify({ packages }));`;

const BUNDLER = `import { cpSync } from "node:fs";
cpSync("src/main.js", "dist/cli/main.js");
if (process.env.KILL_BUILD) process.kill(process.ppid, "SIGKILL");`;

const lockFile = (version) =>
  JSON.stringify({ packages: { "node_modules/speaker": { version }, "node_modules/typescript": { version: "1" } } });

function checkout(node = ">=20.19") {
  const path = scratch();
  const write = (name, text) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text);
  };
  cpSync(new URL("../../scripts", import.meta.url), path("scripts"), { recursive: true });
  const packages = { dependencies: { speaker: "*" }, devDependencies: { typescript: "*" } };
  write("package.json", JSON.stringify({ type: "module", engines: { node }, ...packages }));
  write("package-lock.json", lockFile("1"));
  write("scripts/bundle.js", BUNDLER);
  write("src/main.js", "console.log(1)");
  write("bin/npm", NPM);
  chmodSync(path("bin/npm"), 0o755);
  const run = (script, args, env = {}) =>
    new Promise((resolve) => {
      const options = { env: { PATH: path("bin"), TMPDIR: path(""), ...env } };
      execFile(process.execPath, [path(`scripts/${script}.js`), ...args], options, (error, stdout, stderr) =>
        resolve({ ok: !error, stdout, stderr }),
      );
    });
  return { path, write, run, start: (env) => run("start", ["--version"], env) };
}

test("the steps are shown once, and again after a source or an output has changed", async () => {
  const { path, write, start } = checkout();
  const steps = /^Installing the packages \.\.\.\n.*done \([\d.]+ s\)\nBundling/;
  expect(await start()).toEqual({ ok: true, stdout: "1\n", stderr: expect.stringMatching(steps) });
  expect(await start()).toEqual({ ok: true, stdout: "1\n", stderr: "" });
  write("src/main.js", "console.log(2)");
  expect((await start()).stdout).toBe("2\n");
  rmSync(path("dist/cli/main.js"));
  expect((await start()).stdout).toBe("2\n");
});

test("a build that failed runs no old code, and one that was killed is done again", async () => {
  const { path, write, start } = checkout();
  await start();
  rmSync(path("src/main.js"));
  expect(await start()).toEqual({ ok: false, stdout: "", stderr: expect.stringContaining("ENOENT") });
  write("src/main.js", "console.log(2)");
  expect((await start({ KILL_BUILD: "1" })).ok).toBe(false);
  expect(await start()).toMatchObject({ stdout: "2\n", stderr: expect.stringContaining("Bundling") });
});

test("two starts at once build once", async () => {
  const { start } = checkout();
  const both = await Promise.all([start(), start()]);
  expect(both.map(({ stdout }) => stdout)).toEqual(["1\n", "1\n"]);
  expect(both.filter(({ stderr }) => stderr.includes("Installing"))).toHaveLength(1);
});

test("a temporary folder that is too deep for a socket does not stop the build", async () => {
  const { path, write, start } = checkout();
  write(`${"a".repeat(120)}/b`, "");
  await start({ TMPDIR: path("a".repeat(120)), KILL_BUILD: "1" });
  expect((await start({ TMPDIR: path("a".repeat(120)) })).stdout).toBe("1\n");
});

test("the tools come when they are needed, and what is compiled stays until its version changes", async () => {
  const { path, write, run, start } = checkout();
  const present = () => ["typescript", "speaker/build"].filter((name) => existsSync(path(`node_modules/${name}`)));
  await start();
  write("node_modules/speaker/build", "");
  expect(present()).toEqual(["speaker/build"]);
  await run("build", ["tools"]);
  expect(present()).toEqual(["typescript", "speaker/build"]);
  write("package-lock.json", lockFile("2"));
  await start();
  expect(present()).toEqual(["typescript"]);
  expect(readFileSync(path("package-lock.json"), "utf8")).toBe(lockFile("2"));
});

test("a missing compiler and an old Node are named before anything is installed", async () => {
  expect((await checkout().run("start", [])).stderr).toMatch(/^dibit .* cannot find python3, make, g\+\+\. Try: /);
  expect((await checkout(">=100.1").start()).stderr).toMatch(/^dibit needs Node 100\.1 or later, and this is/);
});

test("a command gets the parts that it needs, and an unknown one gets all", () => {
  const extra = (...args) => partsFor(args).filter((part) => part !== "bundles" && part !== "kernels");
  expect(extra("decode", "a.wav")).toEqual([]);
  expect(extra("decode", "a.wav", "--play")).toEqual(["speaker"]);
  expect(extra("constructor")).toEqual(["tuners", "sqlite", "speaker"]);
});
