// Builds the parts that are named (see build/parts.js), or all.
import "./build/node-version.js";

import("./build/build.js").then(({ build }) => build(process.argv.length > 2 ? process.argv.slice(2) : undefined));
