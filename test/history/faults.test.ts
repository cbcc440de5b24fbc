import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { cf32, twoCalls } from "../cli/recordings.js";
import { connect, dibit, scratch, serve, until } from "../support/cli.js";
import { api } from "../support/service.js";
import { hasTool } from "../support/tools.js";

const CALLS = cf32(twoCalls());
const pipe = { name: "pipe", type: "file", path: "-", format: "cf32", rate: "48k" };

const folderWith = (files = {}) =>
  scratch({
    ...files,
    "dibit.yaml": JSON.stringify({ server: { port: 0 }, sources: [pipe], history: { path: "h.db", maxAge: "1 h" } }),
  });

const preloading = (path) => ({ NODE_OPTIONS: `--import ${pathToFileURL(path)}` });

async function start(file, env = {}) {
  const daemon = await serve(["run", file("dibit.yaml"), "--quiet"], { env });
  const { stored, output } = api(daemon.url);
  const client = await connect(daemon.url);
  return {
    ...daemon,
    client,
    stored,
    history: (state) => until(async () => (await output("history")).state === state),
    /** Sends two more calls, and waits until they have been heard. */
    async hear() {
      const heard = client.ofType("call.end").length;
      daemon.child.stdin.write(CALLS);
      await until(() => client.ofType("call.end").length === heard + 2);
    },
    holds: (count) => until(async () => (await stored("calls")).length === count),
  };
}

const integrityOf = (file) => new Database(file("h.db")).pragma("integrity_check", { simple: true });

test("a killed daemon keeps what it had stored, and the next gives no seq twice", async () => {
  const file = folderWith();
  const first = await start(file);
  await first.hear();
  await first.holds(2);
  const before = await first.stored("calls");
  first.child.stdin.write(CALLS);
  await until(() => first.client.ofType("call.start").length > 2);
  await first.stop("SIGKILL");
  const lastSeen = first.client.messages.at(-1).seq;

  const second = await start(file);
  expect((await second.stored("calls")).slice(-2)).toEqual(before);
  expect(second.client.messages[0].runId).toBe(first.client.messages[0].runId);
  const resumed = await connect(`${second.url}?since=${lastSeen}`);
  expect(await resumed.first("gap")).toMatchObject({ reason: "dropped", after: lastSeen });
  await second.hear();
  expect((await resumed.first("call.start")).seq).toBeGreaterThan(lastSeen);
  await second.stop();
  expect(integrityOf(file)).toBe("ok");
});

test.skipIf(!hasTool("prlimit"))(
  "while no write succeeds, reception and searches go on, and no call is lost",
  async () => {
    const file = folderWith();
    const daemon = await start(file);
    const limitFiles = (size) => execFileSync("prlimit", [`--pid=${daemon.child.pid}`, `--fsize=${size}:`]);
    await daemon.hear();
    await daemon.holds(2);
    limitFiles(0);
    await daemon.hear();
    await daemon.history("down");
    expect(await daemon.stored("calls")).toHaveLength(2);
    limitFiles("unlimited");
    await daemon.holds(4);
    expect(await daemon.stop()).toMatchObject({ status: 0, stderr: expect.stringContaining("history works again") });
    expect(integrityOf(file)).toBe("ok");
  },
);

test("a clock that steps by years, either way, costs no record", async () => {
  const file = folderWith({
    "clock.mjs": `const Real = Date, step = Number(process.env.YEARS) * 365 * 864e5;
      globalThis.Date = class extends Real {
        constructor(...given) { super(...(given.length ? given : [Real.now() + step])); }
        static now() { return Real.now() + step; }
      };`,
  });
  for (const [run, YEARS] of ["0", "10", "-30"].entries()) {
    const daemon = await start(file, { ...preloading(file("clock.mjs")), YEARS });
    await daemon.hear();
    await daemon.holds(2 * (run + 1));
    const years = (await daemon.stored("calls")).map(({ time }) => time.slice(0, 4));
    expect(new Set(years).size).toBe(run + 1);
    await daemon.stop();
  }
});

test("without better-sqlite3 the demo runs, and a daemon that needs it says what to do", async () => {
  const file = folderWith({
    "absent.cjs": `const Module = require("node:module"), load = Module._load;
      Module._load = (name, ...rest) => load(name === "better-sqlite3" ? "not-installed" : name, ...rest);`,
  });
  const env = { NODE_OPTIONS: `--require ${file("absent.cjs")}` };
  const demo = await dibit(["demo", "--seconds", 1, "--port", 0], { env });
  expect(demo).toMatchObject({ status: 0, stdout: expect.stringContaining("call.start") });
  expect(demo.stderr).toContain("without a history");
  const run = await dibit(["run", file("dibit.yaml")], { env });
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining("npm install better-sqlite3") });
});
