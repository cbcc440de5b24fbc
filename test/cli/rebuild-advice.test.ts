/** A copy of the built package as npm 12 leaves it, with nothing compiled. */
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { scratch } from "../support/cli.js";

const DIST = fileURLToPath(new URL("../../dist/", import.meta.url));

/** Runs the advised command with an npm that prints its arguments. */
function followAdvice(sqlite: "skipped" | "compiled" | "absent") {
  const path = scratch();
  const folder = path("Jo's packages/dibit");
  for (const name of ["native", "common"]) cpSync(DIST + name, `${folder}/dist/${name}`, { recursive: true });
  writeFileSync(`${folder}/package.json`, '{"type":"module"}');
  if (sqlite !== "absent") {
    mkdirSync(`${folder}/node_modules/better-sqlite3/${sqlite === "compiled" ? "build" : ""}`, { recursive: true });
    writeFileSync(`${folder}/node_modules/better-sqlite3/package.json`, "{}");
  }
  const env = { ...process.env, NODE_PATH: "" };
  const { stderr } = spawnSync(process.execPath, [`${folder}/dist/native/kernels.js`], { encoding: "utf8", env });
  const command = /npm has not compiled it.* run: (.*)/.exec(stderr)?.[1];
  const { stdout } = spawnSync("sh", ["-c", `npm() { printf '%s|' "$@"; }; ${command}`], { encoding: "utf8" });
  return stdout.replaceAll(folder, "DIBIT");
}

test("the advice compiles the addons, and SQLite if that was skipped too", () => {
  const addons = "run|install|--prefix|DIBIT|";
  expect(followAdvice("skipped")).toBe(`${addons}run|install|--prefix|DIBIT/node_modules/better-sqlite3|`);
  expect(followAdvice("compiled")).toBe(addons);
  expect(followAdvice("absent")).toBe(addons);
});

test("without its addons the command shows its help, and gives the advice without a stack trace", () => {
  const path = scratch({ "package.json": '{"type":"module","version":"1.0.0"}' });
  for (const name of ["bundled", "cli/main.js"]) cpSync(DIST + name, path(`dist/${name}`), { recursive: true });
  symlinkSync(`${DIST}../node_modules`, path("node_modules"));
  const dibit = (...args) => spawnSync(process.execPath, [path("dist/cli/main.js"), ...args], { encoding: "utf8" });
  expect(dibit("--help")).toMatchObject({ status: 0, stderr: "" });
  expect(dibit("decode", "a.wav").stderr).toMatch(/^dibit: The native addon .* run: .*\n$/);
});
