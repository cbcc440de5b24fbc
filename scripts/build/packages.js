// Installs the packages of the lock file, without running their scripts.
import { cpSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { BUILD_FOLDER, inRoot, textOf } from "./checkout.js";
import { run, step } from "./step.js";

/** The development packages that only check the code, which a run does not need. */
const TOOLS =
  /^(@types\/.*|@biomejs\/biome|@swc\/core|ajv|axe-core|dependency-cruiser|fast-check|playwright-core|tsx|typescript|vitest)$/;

/** Compiled, or compiled against. They are kept while their version stays, so that nothing is compiled again. */
const COMPILED = ["better-sqlite3", "speaker", "node-addon-api"].map((name) => `node_modules/${name}`);

/** npm writes this last, so an interrupted installation has none. */
export const INSTALLED = "node_modules/.package-lock.json";

/**
 * @param {string} lockFile
 * @returns {Record<string, { version: string } | undefined>}
 */
const packagesIn = (lockFile) => JSON.parse(textOf(lockFile) || "{}").packages ?? {};

/** @param {string} name */
export const isPresent = (name) => existsSync(inRoot("node_modules", name, "package.json"));

/** @param {boolean} withTools */
function manifestFor(withTools) {
  const manifest = JSON.parse(textOf("package.json"));
  const wanted = Object.entries(manifest.devDependencies).filter(([name]) => withTools || !TOOLS.test(name));
  return { ...manifest, devDependencies: Object.fromEntries(wanted) };
}

/** @param {{ dependencies: object, devDependencies: object }} manifest */
function isCurrent({ dependencies, devDependencies }) {
  const [locked, installed] = ["package-lock.json", INSTALLED].map(packagesIn);
  const names = Object.keys({ ...dependencies, ...devDependencies });
  return (
    names.every((name) => `node_modules/${name}` in installed && isPresent(name)) &&
    Object.entries(installed).every(([path, entry]) => !locked[path] || locked[path].version === entry?.version)
  );
}

/**
 * npm cannot leave out some of the development packages, so it is given another manifest, in a folder of its own. That
 * also keeps the old packages until the new ones are whole.
 * @param {object} manifest
 */
async function install(manifest) {
  const folder = `${BUILD_FOLDER}/packages`;
  rmSync(inRoot(folder), { recursive: true, force: true });
  mkdirSync(inRoot(folder), { recursive: true });
  writeFileSync(inRoot(folder, "package.json"), JSON.stringify(manifest));
  for (const name of ["package-lock.json", ".npmrc"]) {
    if (existsSync(inRoot(name))) cpSync(inRoot(name), inRoot(folder, name));
  }
  // The settings of the npm that started this script are inherited, so those that would do harm are overridden.
  const flags = ["--include=dev", "--include=optional", "--no-global", "--no-dry-run", "--loglevel=error"];
  await run(["npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline", ...flags], { folder });

  const [locked, installed] = ["package-lock.json", INSTALLED].map(packagesIn);
  const kept = COMPILED.filter(
    (path) => installed[path]?.version === locked[path]?.version && existsSync(inRoot(path)),
  );
  if (existsSync(inRoot("node_modules"))) renameSync(inRoot("node_modules"), inRoot(folder, "old"));
  for (const path of kept) {
    rmSync(inRoot(folder, path), { recursive: true, force: true });
    renameSync(inRoot(folder, path.replace("node_modules", "old")), inRoot(folder, path));
  }
  renameSync(inRoot(folder, "node_modules"), inRoot("node_modules"));
  rmSync(inRoot(folder), { recursive: true });
}

/** @param {boolean} needsTools */
export async function installPackages(needsTools) {
  // `prepare` also runs at the end of the user's own installation, which must stay as it was asked for.
  if (process.env.npm_lifecycle_event === "prepare" && isPresent("typescript")) return;
  if (isCurrent(manifestFor(needsTools))) return;
  const withTools = needsTools || isPresent("typescript");
  await step(withTools ? "Installing the packages, with the tools for tests" : "Installing the packages", () =>
    install(manifestFor(withTools)),
  );
}
