import { INSTALLED } from "./packages.js";
import { Stamp } from "./stamp.js";
import { run, step } from "./step.js";

const inputs = { paths: ["src", "scripts", "package.json", "tsconfig.json", INSTALLED] };

/**
 * @param {Stamp} stamp
 * @param {string} title
 * @param {string[]} command
 */
async function runIfStale(stamp, title, command) {
  if (!stamp.holds) await step(title, () => Stamp.renew([stamp], () => run(command)));
}

export function bundle() {
  const stamp = new Stamp("bundles", { inputs, outputs: { paths: ["dist"], except: /\.(d\.ts|tsbuildinfo)$/ } });
  return runIfStale(stamp, "Bundling the command and the console", [process.execPath, "scripts/bundle.js"]);
}

/** Also writes the declarations that the package exports. */
export function checkTypes() {
  const stamp = new Stamp("types", { inputs, outputs: { paths: ["dist/.tsbuildinfo", "dist/index.d.ts"] } });
  return runIfStale(stamp, "Checking the types", ["tsc"]);
}
