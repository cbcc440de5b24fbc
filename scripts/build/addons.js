// Compiles some of the targets of native-bindings/binding.gyp. `npm run install` compiles all, with the same commands.
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { inRoot } from "./checkout.js";
import { checkCompiler } from "./compiler.js";
import { Stamp } from "./stamp.js";
import { run, step } from "./step.js";

const OUTPUT = "native-bindings/build";
const { CXX, CXXFLAGS, LDFLAGS, DIBIT_WERROR, DIBIT_PORTABLE } = process.env;

/** @param {string} target */
const fileOf = (target) => `${OUTPUT}/Release/${target}.node`;

/** @param {string} target */
const stampOf = (target) =>
  new Stamp(target, {
    inputs: { paths: ["native-bindings", "node_modules/node-addon-api/napi.h"], except: new RegExp(`^${OUTPUT}$`) },
    outputs: { paths: [fileOf(target)] },
    settings: [process.arch, CXX, CXXFLAGS, LDFLAGS, DIBIT_WERROR],
  });

async function configure() {
  const gypFiles = ["binding.gyp", "kernels/kernels.gypi", "tuners/tuners.gypi"];
  const stamp = new Stamp("makefile", {
    inputs: { paths: gypFiles.map((name) => `native-bindings/${name}`) },
    outputs: { paths: [`${OUTPUT}/Makefile`] },
    settings: [inRoot(), process.version, process.arch, DIBIT_WERROR],
  });
  if (stamp.holds) return;
  await Stamp.renew([stamp], () => run(["node-gyp", "configure", "--loglevel=error"], { folder: "native-bindings" }));
}

/** @param {string[]} targets */
const make = (targets) =>
  Stamp.renew(targets.map(stampOf), () =>
    run(["make", "--silent", `--jobs=${availableParallelism()}`, "BUILDTYPE=Release", ...targets], { folder: OUTPUT }),
  );

/** @typedef {{ everyCpu: boolean, tuners: boolean }} Wanted */

/**
 * Call it once `cpu` is compiled. It chooses as src/native/kernels.ts does.
 * @param {Wanted} wanted
 */
function staleTargets({ everyCpu, tuners }) {
  const { hasAvx2 } = createRequire(import.meta.url)(inRoot(fileOf("cpu")));
  const all = process.arch === "x64" ? ["kernels", "kernels_avx2"] : ["kernels"];
  const kernels = everyCpu ? all : [hasAvx2 && !DIBIT_PORTABLE ? "kernels_avx2" : "kernels"];
  return [...(tuners ? ["tuners"] : []), ...kernels].filter((target) => !stampOf(target).holds);
}

/** @param {Wanted} wanted */
export async function compileAddons(wanted) {
  const stale = stampOf("cpu").holds ? staleTargets(wanted) : null;
  if (stale?.length === 0) return;
  checkCompiler();
  const parts = [
    stale?.join() !== "tuners" && "the receiver",
    (stale?.includes("tuners") ?? wanted.tuners) && "the tuners' drivers",
  ];
  await step(`Compiling ${parts.filter(Boolean).join(" and ")}`, async () => {
    await configure();
    await make(["cpu"]);
    await make(staleTargets(wanted));
  });
}
