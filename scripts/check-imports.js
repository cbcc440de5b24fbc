// Imports run one way. Each folder of src/ lists the folders that it may import; docs/architecture.md says why.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";

const RECEIVER = ["native", "fec", "phy", "link", "services", "access", "events", "radio"];
const MODEM = [...RECEIVER, "receiver", "transmitter", "vocoder"];
const ALL = [...MODEM, "config", "outputs", "simulator", "daemon", "client", "console"];

/** @type {Record<string, string[]>} */
const MAY_IMPORT = {
  common: [],
  native: [],
  events: [],
  client: ["events"],
  console: ["events", "client"],
  config: ["events", "radio", "access"],
  fec: ["native"],
  phy: ["native"],
  radio: ["native"],
  link: ["fec", "phy"],
  services: ["link", "events"],
  access: ["link", "services", "events"],
  vocoder: ["fec", "native"],
  outputs: ["events", "vocoder", "client", "console"],
  receiver: RECEIVER,
  transmitter: MODEM,
  simulator: MODEM,
  daemon: ALL,
  cli: ALL,
};

/** @param {string} path a path below src/ */
const folderOf = (path) => path.split(sep)[0];

/** @param {string} file */
function faultsOf(file) {
  const folder = folderOf(file);
  if (!(folder in MAY_IMPORT)) return [`src/${folder} has no entry in scripts/check-imports.js`];
  const imports = readFileSync(join("src", file), "utf8").matchAll(/(?:from|import)\s*\(?"(\.[^"]+)"/g);
  return [...imports]
    .map(([, target]) => folderOf(join(dirname(file), target)))
    .filter((target) => ![folder, "common", ...MAY_IMPORT[folder]].includes(target))
    .map((target) => `src/${file} may not import src/${target}`);
}

const files = readdirSync("src", { recursive: true, encoding: "utf8" }).filter(
  (file) => file.endsWith(".ts") && file.includes(sep),
);
const faults = files.flatMap(faultsOf);
console.log(faults.length ? faults.join("\n") : `Imports run one way in ${files.length} files.`);
process.exitCode = faults.length ? 1 : 0;
