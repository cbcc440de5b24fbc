// The directions of imports. docs/internals/architecture.md gives the reasons.

const MODEM = ["dmr", "events", "native", "sdr", "rx", "tx", "vocoder"];
const SERVICES = ["schema", "bus", "audio", "history", "multisite", "names", "outputs", "networks", "server", "config"];

/** What each folder of src/ may import, besides itself and common/. */
const MAY_IMPORT = {
  common: [],
  native: [],
  events: [],
  client: ["events"],
  console: ["events", "client"],
  schema: ["events"],
  diagnosis: ["events"],
  alerts: ["events", "schema"],
  dmr: ["events", "native"],
  vocoder: ["dmr", "native"],
  sdr: ["dmr", "native", "schema"],
  rx: ["dmr", "events", "native", "sdr"],
  tx: MODEM,
  simulator: MODEM,
  bus: ["dmr", "events", "rx"],
  names: ["events"],
  history: ["events", "bus"],
  audio: ["events", "bus", "native", "vocoder"],
  multisite: ["events", "bus", "schema", "history"],
  outputs: ["events", "bus", "schema", "vocoder", "audio", "history", "multisite"],
  networks: ["dmr", "events", "rx", "sdr", "bus", "schema"],
  server: ["events", "bus", "audio", "history", "names", "console"],
  config: ["audio", "events", "schema", "dmr", "sdr", "outputs", "networks", "multisite", "alerts"],
  import: ["names", "sdr"],
  daemon: [...MODEM, ...SERVICES, "simulator", "import", "alerts", "diagnosis"],
  cli: [...MODEM, ...SERVICES, "simulator", "import", "daemon", "client", "diagnosis"],
};

const folders = (names) => `^src/(${names.join("|")})/`;

module.exports = {
  forbidden: [
    { name: "no-cycles", severity: "error", from: {}, to: { circular: true } },
    {
      name: "unlisted-folder",
      comment: "A new folder of src/ needs an entry in MAY_IMPORT.",
      severity: "error",
      from: { path: "^src/[^/]+/", pathNot: folders(Object.keys(MAY_IMPORT)) },
      to: {},
    },
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
      name: `imports-of-${folder}`,
      severity: "error",
      from: { path: folders([folder]) },
      to: { path: "^src/", pathNot: folders([folder, "common", ...allowed]) },
    })),
    {
      name: "dmr-is-pure",
      comment: "No I/O, thread or wall clock.",
      severity: "error",
      from: { path: folders(["dmr"]) },
      to: { dependencyTypes: ["core"], pathNot: "^(node:)?util$" },
    },
  ],
  // The parser cannot read TSX, so biome.json has the rules for the console's page.
  options: { parser: "swc", exclude: "^src/console/page/", doNotFollow: { path: "node_modules" } },
};
