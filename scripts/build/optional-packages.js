// Builds the optional packages. A failure does not stop the build: dibit runs without either, and says what it lacks.
import { existsSync, writeFileSync } from "node:fs";
import { inRoot } from "./checkout.js";
import { isPresent } from "./packages.js";
import { Stamp } from "./stamp.js";
import { run, step, succeeds } from "./step.js";

const SQLITE = "node_modules/better-sqlite3";
const SPEAKER = "node_modules/speaker";
const UNOPTIMISED = inRoot(SQLITE, "build/unoptimised");

/** In another process, because an addon that is half written can crash it. */
const sqliteWorks = () => succeeds([process.execPath, "--eval", 'new (require("better-sqlite3"))(":memory:")']);

/** @param {boolean} optimised */
async function downloadOrCompileSqlite(optimised) {
  const env = optimised ? undefined : { CFLAGS: "-O0", CXXFLAGS: "-O0" };
  await run(["npm", "run", "install"], { folder: SQLITE, env });
  if (!existsSync(inRoot(SQLITE, "build/Makefile"))) return "downloaded";
  if (optimised) return "compiled";
  writeFileSync(UNOPTIMISED, "");
  return 'compiled without optimisation, which "npm run build" adds';
}

/**
 * The package downloads a binary if it can. Otherwise, optimising it takes longer than all the rest of the build.
 * @param {boolean} optimised
 */
export async function buildSqlite(optimised) {
  const stamp = new Stamp("sqlite", {
    inputs: { paths: [`${SQLITE}/package.json`] },
    outputs: { paths: [`${SQLITE}/build/Release/better_sqlite3.node`] },
    settings: [process.versions.modules, process.arch],
  });
  const isTooSlow = optimised && existsSync(UNOPTIMISED);
  if (!isPresent("better-sqlite3") || (stamp.holds && !isTooSlow)) return;
  await Stamp.renew([stamp], async () => {
    if (!isTooSlow && (await sqliteWorks())) return;
    const title = `Building SQLite for the history${optimised ? ", which can take minutes" : ""}`;
    await step(title, () => downloadOrCompileSqlite(optimised));
  }).catch(({ message }) => console.error(`${message}\nThe build goes on without SQLite, so there can be no history.`));
}

/** It does not compile on every machine. It is then tried again only once ALSA's headers have been installed. */
export async function buildSpeaker() {
  if (!isPresent("speaker") || existsSync(inRoot(SPEAKER, "build/Release/binding.node"))) return;
  const failure = new Stamp("speaker-failure", {
    inputs: { paths: ["/usr/include/alsa/asoundlib.h"] },
    outputs: { paths: [`${SPEAKER}/build/Makefile`] },
  });
  if (failure.holds) return;
  await step("Compiling the speaker package", async () => {
    if (await succeeds(["node-gyp", "rebuild"], { folder: SPEAKER })) return "done";
    if (existsSync(inRoot(SPEAKER, "build/Makefile"))) failure.write();
    return "not possible here, so pw-play, paplay or aplay will play the calls";
  });
}
