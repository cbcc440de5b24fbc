// Builds what the command needs, and runs it.
import "./build/node-version.js";

async function start() {
  if (process.argv.length === 2) process.argv.push("demo");
  const [{ build }, { partsFor }] = await Promise.all([import("./build/build.js"), import("./build/parts.js")]);
  await build(partsFor(process.argv.slice(2)));
  // npm runs scripts in the package's folder; file arguments mean the folder that the user is in.
  process.chdir(process.env.INIT_CWD || ".");
  await import(new URL("../dist/cli/main.js", import.meta.url).href);
}

start();
