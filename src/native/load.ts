import { createRequire } from "node:module";
import { DibitError } from "../common/errors.js";

const require = createRequire(import.meta.url);

/** Loads one target of native-bindings/binding.gyp. The caller states its type. */
export function loadAddon<Addon>(target: string): Addon {
  try {
    return require(`../../native-bindings/build/Release/${target}.node`) as Addon;
  } catch (cause) {
    const advice = 'Run "npm rebuild dibit", or "npm run build" in a checkout; it needs python3, make and g++.';
    throw new DibitError("addon-missing", `The native addon "${target}" could not be loaded. ${advice}`, { cause });
  }
}
