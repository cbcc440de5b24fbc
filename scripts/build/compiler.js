import { existsSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { BuildError } from "./step.js";

const { PATH = "", CXX, PYTHON, npm_config_python } = process.env;

/** The Debian packages, and the programs that can stand for each. */
const NEEDED = {
  python3: [npm_config_python, PYTHON, "python3", "python"],
  make: ["make"],
  "g++": [CXX?.split(" ")[0] || "g++"],
};

/** @param {string | undefined} program */
const isOnPath = (program) => program && PATH.split(delimiter).some((folder) => existsSync(resolve(folder, program)));

/** What node-gyp prints when one of these is missing is long, and hides the cause. */
export function checkCompiler() {
  const missing = Object.entries(NEEDED).flatMap(([name, programs]) => (programs.some(isOnPath) ? [] : name));
  if (missing.length === 0) return;
  const command = process.platform === "darwin" ? "xcode-select --install" : `sudo apt install ${missing.join(" ")}`;
  throw new BuildError(`dibit compiles C++, and cannot find ${missing.join(", ")}. Try: ${command}`);
}
