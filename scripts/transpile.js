import { readdirSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

/**
 * Turns each module of src/ into one of dist/, and returns the files unwritten. Unlike tsc it checks no types, so it is
 * quick, and a run needs neither TypeScript nor the libraries' types.
 * @param {string} root
 */
export async function transpile(root) {
  const modules = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" }).filter(
    (name) => /(?<!\.d)\.ts$/.test(name) && !name.startsWith("console/page/"),
  );
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: modules.map((name) => `src/${name}`),
    outbase: "src",
    outdir: "dist",
    write: false,
    target: "node20",
    charset: "utf8",
    logLevel: "warning",
  });
  return outputFiles;
}
