import { loadAddon } from "./load.js";

/** The builds of the kernels that this CPU can run, the fastest first. */
export const KERNEL_BUILDS = loadAddon<{ hasAvx2: boolean }>("cpu").hasAvx2 ? ["kernels_avx2", "kernels"] : ["kernels"];
