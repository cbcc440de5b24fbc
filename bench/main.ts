/** `npm run bench -- NAME... [--hours N]`. The default is speed, and only soak takes hours. */
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";

const BENCHMARKS: Record<string, () => Promise<{ run(options: { hours?: string }): Promise<void> }>> = {
  speed: () => import("./speed/index.js"),
  latency: () => import("./speed/latency.js"),
  scaling: () => import("./speed/scaling.js"),
  sensitivity: () => import("./sensitivity/index.js"),
  techniques: () => import("./sensitivity/techniques.js"),
  interference: () => import("./sensitivity/interference.js"),
  truth: () => import("./sensitivity/truth.js"),
  speech: () => import("./speech/index.js"),
  crystal: () => import("./crystal.js"),
  soak: () => import("./soak/index.js"),
  vocoder: () => import("./vocoder.js"),
  history: () => import("./history.js"),
  signal: () => import("./signal.js"),
  following: () => import("./following.js"),
};

const { positionals, values } = parseArgs({ allowPositionals: true, options: { hours: { type: "string" } } });
const names = positionals.length > 0 ? positionals : ["speed"];
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". There are: ${Object.keys(BENCHMARKS).join(", ")}.`);
  process.exit(1);
}

console.log(`${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, Node ${process.version}`);
for (const name of names) {
  console.log(`\n${name}`);
  await (await BENCHMARKS[name]()).run(values);
}
