/** Turns the argument and flags of `dibit scan` into sources. */
import { existsSync } from "node:fs";
import { DibitError } from "../common/errors.js";
import { loadConfig } from "../config/load.js";
import { planSource, type SampleSourceEntry, sourceSchema } from "../config/sources.js";
import type { ScannedSource } from "../daemon/scan/findings.js";
import { sweptSource } from "../daemon/scan/scan.js";
import { schemaKit } from "../schema/kit.js";
import type { FileFormat } from "../sdr/file/schema.js";
import { type SourceSpec, sourceTypeOf } from "../sdr/sources.js";
import { type TunerLimits, tuningError } from "../sdr/tuning.js";
import { type TunerFlags, tunerEntry } from "./tuner-flags.js";

export interface SourceFlags extends TunerFlags {
  seconds?: number;
  format?: FileFormat;
  center?: number;
  from?: number;
  to?: number;
}

/** Such as 439.1 or 430M-440M. */
const FREQUENCIES = /^\d[-\d.,kmghz ]*$/i;
const TUNER_ADVICE = "To scan with a tuner, give --center 439.1, or --from 430 --to 440.";

function tunerAt(center: number, flags: TunerFlags): SourceSpec {
  const entry = tunerEntry(flags);
  const limits = sourceTypeOf(entry)?.tuner as TunerLimits;
  const { rate = limits.defaultRate, gain = "auto" } = flags;
  const error = tuningError(limits, "rate", rate) ?? tuningError(limits, "gain", gain);
  if (error) throw new DibitError("bad-tuning", error);
  const { data, error: refusal } = sourceSchema(schemaKit()).safeParse({ ...entry, center });
  if (data) return planSource(data as SampleSourceEntry).spec;
  const [{ path, message }] = refusal.issues;
  throw new DibitError("bad-tuning", `--${path.join(".")}: ${message}`);
}

function sweepOf(input: string | undefined, flags: SourceFlags): ScannedSource {
  const { from, to, seconds } = flags;
  const refuse = (message: string): DibitError => new DibitError("bad-range", message);
  if (from === undefined || to === undefined) throw refuse("A sweep needs both --from and --to.");
  if (input !== undefined) throw refuse(`--from and --to sweep a tuner, so they do not apply to ${input}.`);
  if (flags.center !== undefined) throw refuse("Give either --center, or --from and --to.");
  const spec = tunerAt(from, flags);
  return sweptSource(spec.type, spec, { from, to, seconds });
}

export async function sourcesToScan(input: string | undefined, flags: SourceFlags): Promise<ScannedSource[]> {
  if (flags.from !== undefined || flags.to !== undefined) return [sweepOf(input, flags)];
  const { format, rate, center, ppm } = flags;
  if (input === undefined) {
    if (center === undefined) throw new DibitError("no-input", `${TUNER_ADVICE} Or name a recording or a YAML file.`);
    const spec = tunerAt(center, flags);
    return [{ name: spec.type, spec }];
  }
  if (FREQUENCIES.test(input) && !existsSync(input)) {
    throw new DibitError("no-input", `There is no file called ${input}. ${TUNER_ADVICE}`);
  }
  if (/\.ya?ml$/i.test(input)) return (await loadConfig(input)).sources.map(({ name, spec }) => ({ name, spec }));
  return [{ name: "file", spec: { type: "file", path: input, format, rate, center, ppm } }];
}
