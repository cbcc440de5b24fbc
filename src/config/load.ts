import { homedir } from "node:os";
import { dirname, resolve } from "node:path";
import { DibitError } from "../common/errors.js";
import { validate } from "../schema/errors.js";
import { schemaKit } from "../schema/kit.js";
import { mappingOf } from "../schema/unchecked.js";
import { audioErrors } from "./audio.js";
import { spareTunerErrors, withSharedRules } from "./follow.js";
import { nameListErrors } from "./names.js";
import { networkErrors, withNetworks } from "./networks.js";
import { multisiteErrors, outputErrors } from "./outputs.js";
import type { SourcePlan } from "./plan.js";
import { type ConfigFile, configSchema } from "./schema.js";
import { serverErrors } from "./server.js";
import { sourceErrors } from "./source-errors.js";
import { type NatsSourceEntry, planSource } from "./sources.js";
import { type StationPlan, withStations } from "./transmit.js";
import { transmitErrors } from "./transmit-errors.js";
import { readYamlBytes, readYamlFile } from "./yaml-file.js";

/** The file's content, with defaults filled in, centres chosen and paths made absolute. */
export interface Config extends Omit<ConfigFile, "sources"> {
  sources: (SourcePlan & { station?: StationPlan })[];
  /** The source of type `nats`. */
  sites?: NatsSourceEntry & { name: string };
}

/** sdrtrunk's XML, trunk-recorder's JSON, and tables. `dibit import` tells them apart. */
function refuseOtherSetup(path: string, bytes: Buffer): void {
  if (!/^\s*(<[?!a-z]|\{[\s\S]*"systems"\s*:)/i.test(bytes.toString()) && !/\.(csv|frequencies)$/i.test(path)) return;
  const advice = `If it is another program's set-up, convert it: dibit import ${path} > dibit.yaml`;
  throw new DibitError("bad-config", `${path} is not a configuration of dibit. ${advice}`);
}

/**
 * Throws one DibitError that lists every error. It reads the headers of recordings, but opens no device. `content` is
 * taken in place of the file's.
 */
export async function loadConfig(
  path: string,
  environment: NodeJS.ProcessEnv = process.env,
  content?: Buffer,
): Promise<Config> {
  const kit = schemaKit((written) =>
    written === "-" ? written : resolve(dirname(path), written.replace(/^~(?=\/)/, homedir)),
  );
  const schema = configSchema(kit);
  const bytes = content ?? readYamlBytes(path);
  refuseOtherSetup(path, bytes);
  const { data, toError } = readYamlFile(path, schema, bytes, environment);
  const token = environment.DIBIT_TOKEN?.trim() || undefined;
  const { value, errors } = validate(schema, data);
  const given = mappingOf(data);
  errors.push(
    ...serverErrors(given.server, token),
    ...(await sourceErrors(given.sources, kit)),
    ...spareTunerErrors(given),
    ...audioErrors(given),
    ...outputErrors(given),
    ...multisiteErrors(given),
    ...nameListErrors(given, kit),
    ...networkErrors(given),
    ...transmitErrors(given, kit, token !== undefined),
  );
  if (!value || errors.length) throw toError(errors);
  const plans = value.sources.flatMap((entry) => (entry.type === "nats" ? [] : planSource(entry)));
  const sites = value.sources.find((entry) => entry.type === "nats");
  return {
    ...value,
    server: { ...value.server, token: token ?? value.server.token },
    sources: withNetworks(withStations(withSharedRules(plans), value.transmit), value.networks),
    sites: sites && { ...sites, name: sites.name ?? sites.type },
  };
}
