// Writes the JavaScript of dist/: the modules, the console's page, and bundles of the command and its threads. Loading
// their modules one by one would be much of a short decode's time, and V8 optimises the constants within a module better
// than imports.
import { chmod, mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, relative } from "node:path";
import { build } from "rolldown";
import { inRoot } from "./build/checkout.js";
import { bundleConsole } from "./bundle-console.js";
import { transpile } from "./transpile.js";

/** @param {string} module */
const sourceOf = (module) => inRoot(`src/${module}.ts`);

const { dependencies, optionalDependencies } = JSON.parse(await readFile(inRoot("package.json"), "utf8"));
/** Of the libraries, only RxJS comes along, from its ES modules, so that what is not used stays behind. */
const external = Object.keys({ ...dependencies, ...optionalDependencies })
  .filter((name) => name !== "rxjs")
  .map((name) => new RegExp(`^${name}(/|$)`));

/** Each thread's entry, and the modules that it imports later but nearly always. These share one chunk. */
const THREADS = {
  "cli/main": ["cli/decode", "audio/audio"],
  "daemon/worker": ["rx/receive", "sdr/sources", "sdr/file/open"],
  "rx/pool-worker": [],
  "audio/worker": [],
};
const CHUNKS = "bundled";

/**
 * Workers, addons and the console's files are found from the module that names them, so each keeps its own URL.
 * Entries and chunks all lie one folder below dist.
 * @type {import("rolldown").Plugin}
 */
const keepModuleUrls = {
  name: "keep-module-urls",
  transform: {
    filter: { id: /\.ts$/, code: "import.meta.url" },
    handler(code, path) {
      const built = `../${relative(inRoot("src"), path).replace(/ts$/, "js")}`;
      return code.replaceAll("import.meta.url", `new URL(${JSON.stringify(built)}, import.meta.url).href`);
    },
  },
};

/** @param {[string, string[]]} thread */
async function bundle([entry, usual]) {
  /** @param {string} id @param {import("rolldown").ChunkingContext} context */
  const isImported = (id, context) => context.getModuleInfo(sourceOf(entry))?.importedIds.includes(id);
  /** @type {import("rolldown").CodeSplittingGroup[]} */
  const groups = [
    // The command must start without the addon, to show its help or to say that the addon is missing.
    {
      debugName: "start",
      priority: 1,
      name: (id, context) => (entry === "cli/main" && isImported(id, context) ? "start" : null),
    },
    {
      debugName: "common",
      name: (id, context) => (usual.map(sourceOf).includes(id) || isImported(id, context) ? "common" : null),
    },
  ];
  const { output } = await build({
    input: { [entry]: sourceOf(entry) },
    platform: "node",
    external,
    resolve: {
      alias: { rxjs: inRoot("node_modules/rxjs/dist/esm/index.js") },
      extensionAlias: { ".js": [".ts", ".js"] },
    },
    plugins: [keepModuleUrls],
    checks: { ineffectiveDynamicImport: false },
    write: false,
    output: {
      chunkFileNames: `${CHUNKS}/[name]-[hash].js`,
      codeSplitting: usual.length ? { groups } : true,
      comments: false,
      banner: "// Built from dibit's sources, with parts of RxJS (Apache-2.0; see the package rxjs) and tslib (0BSD).",
    },
  });
  return output.flatMap((file) =>
    file.type === "chunk" ? { path: inRoot(`dist/${file.fileName}`), text: file.code } : [],
  );
}

const consoleFiles = bundleConsole(inRoot(""));
const outputFiles = (await Promise.all(Object.entries(THREADS).map(bundle))).flat();

// A bundle takes the place of its entry's module. Files that are the same stay, as a dibit may be running from them.
const files = [...(await transpile(inRoot(""))), ...outputFiles, ...(await consoleFiles)];
for (const [path, text] of new Map(files.map(({ path, text }) => [path, text]))) {
  await mkdir(dirname(path), { recursive: true });
  if ((await readFile(path, "utf8").catch(() => null)) !== text) await writeFile(path, text);
}
for (const name of await readdir(inRoot(`dist/${CHUNKS}`))) {
  const chunk = inRoot(`dist/${CHUNKS}/${name}`);
  if (!outputFiles.some(({ path }) => path === chunk)) await rm(chunk);
}
await chmod(inRoot("dist/cli/main.js"), 0o755);
