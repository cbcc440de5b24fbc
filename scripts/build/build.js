import { compileAddons } from "./addons.js";
import { checkCompiler } from "./compiler.js";
import { bundle, checkTypes } from "./javascript.js";
import { alone } from "./lock.js";
import { buildSpeaker, buildSqlite } from "./optional-packages.js";
import { installPackages, isPresent } from "./packages.js";
import { PARTS } from "./parts.js";
import { BuildError } from "./step.js";

/** @param {unknown} error */
function report(error) {
  console.error(error instanceof BuildError ? error.message : error);
  process.exitCode = 1;
}

/** @param {(part: import("./parts.js").Part) => boolean} wants */
async function runSteps(wants) {
  // Better now than after the downloads.
  if (wants("kernels") && !isPresent("node-addon-api")) checkCompiler();
  await installPackages(wants("tools") || wants("types"));
  const steps = [
    wants("kernels") && compileAddons({ everyCpu: wants("kernels-for-every-cpu"), tuners: wants("tuners") }),
    wants("sqlite") && buildSqlite(wants("optimised-sqlite")),
    wants("speaker") && buildSpeaker(),
    wants("bundles") && bundle(),
    wants("types") && checkTypes(),
  ];
  // After a failure the other steps finish, so that their work is kept.
  await Promise.all(steps.map((step) => Promise.resolve(step).catch(report)));
}

/**
 * Installs and builds those of the parts that are missing or stale. Exits if that fails.
 * @param {readonly string[]} parts
 */
export async function build(parts = PARTS) {
  await alone(() => runSteps((part) => parts.includes(part))).catch(report);
  if (process.exitCode) process.exit();
}
