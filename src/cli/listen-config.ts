/** Turns the arguments of `dibit listen` into the content of a YAML file, and that into a configuration. */
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { stringify } from "yaml";
import { DibitError } from "../common/errors.js";
import { formatHertz } from "../common/hertz.js";
import type { Config } from "../config/load.js";
import { configSchema } from "../config/schema.js";
import { sourceErrors } from "../config/source-errors.js";
import { planSource, type SampleSourceEntry } from "../config/sources.js";
import { validate } from "../schema/errors.js";
import { schemaKit } from "../schema/kit.js";
import { chooseCenter } from "../sdr/band.js";
import { sourceTypeOf } from "../sdr/sources.js";
import { type ConfigFlags, recordingsOf } from "./config-flags.js";
import { type TunerFlags, tunerEntry } from "./tuner-flags.js";

export interface ListenSettings extends ConfigFlags, TunerFlags {
  discover?: boolean;
  consolePort?: number;
}

export interface ListenFile {
  sources: [object];
  [key: string]: unknown;
}

/** Only what was asked for is written, so that the defaults stay dibit's. */
export function listenFile(frequencies: readonly number[], settings: ListenSettings): ListenFile {
  const { rate, discover, consolePort, play = true, pcap, radios, talkgroups } = settings;
  const tuner = tunerEntry(settings);
  const fitsOneBand = chooseCenter(frequencies, rate ?? sourceTypeOf(tuner)?.tuner?.defaultRate ?? 0) !== null;
  const channels = frequencies.map((frequency) => ({ frequency: formatHertz(frequency) }));
  const file = {
    sources: [{ ...tuner, discover, follow: !fitsOneBand || undefined, channels }],
    speaker: play || undefined,
    server: consolePort === undefined ? undefined : { port: consolePort },
    recordings: recordingsOf(settings),
    pcap: pcap && resolve(pcap),
    radios: radios?.map((path) => resolve(path)),
    talkgroups: talkgroups?.map((path) => resolve(path)),
  };
  // This drops the keys that are undefined.
  return JSON.parse(JSON.stringify(file)) as ListenFile;
}

export async function configOf(file: ListenFile): Promise<Omit<Config, "sites">> {
  const kit = schemaKit();
  const { value, errors } = validate(configSchema(kit), file);
  errors.push(...(await sourceErrors(file.sources, kit)));
  if (!value || errors.length) throw new DibitError("bad-tuning", errors.map(({ message }) => message).join("\n"));
  return {
    ...value,
    server: { ...value.server, token: process.env.DIBIT_TOKEN?.trim() || undefined },
    sources: value.sources.map((entry) => planSource(entry as SampleSourceEntry)),
  };
}

/** A file that holds anything else is never overwritten. */
export function saveListenFile(path: string, file: ListenFile): void {
  const text = stringify(file);
  try {
    writeFileSync(path, text, { flag: "wx" });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== "EEXIST") throw new DibitError("cannot-save", `Cannot write ${path}: ${message}`);
    if (!holds(path, text)) throw new DibitError("cannot-save", `${path} exists. Remove it, or give another name.`);
  }
}

function holds(path: string, text: string): boolean {
  try {
    return readFileSync(path, "utf8") === text;
  } catch {
    return false;
  }
}
