/**
 * @typedef {typeof PARTS[number]} Part
 */
export const PARTS = /** @type {const} */ ([
  "tools",
  "types",
  "bundles",
  "kernels",
  "kernels-for-every-cpu",
  "tuners",
  "sqlite",
  "optimised-sqlite",
  "speaker",
]);

/** @type {Part[]} */
const FOR_ANY_COMMAND = ["tuners", "sqlite", "speaker"];

/**
 * What a command needs besides the bundles and the kernels, if that is less.
 * @type {Record<string, Part[] | undefined>}
 */
const FOR_COMMAND = {
  demo: ["sqlite"],
  listen: ["tuners", "speaker"],
  scan: ["tuners"],
  devices: ["tuners"],
  decode: [],
  encode: [],
  check: [],
  import: [],
  schema: [],
  watch: [],
  send: [],
};

/**
 * @param {string[]} args dibit's arguments
 * @returns {Part[]}
 */
export function partsFor([command, ...rest]) {
  if (["help", "--help", "-h", "--version", "-V"].includes(command) || rest.includes("--help")) return ["bundles"];
  const parts = Object.hasOwn(FOR_COMMAND, command) ? FOR_COMMAND[command] : undefined;
  return [
    "bundles",
    "kernels",
    ...(parts ?? FOR_ANY_COMMAND),
    ...(rest.includes("--play") ? /** @type {const} */ (["speaker"]) : []),
  ];
}
