/** The tuners that the set-up offers. */
import type { z } from "zod";
import { planSource, type SampleSourceEntry, sourceSchema } from "../../config/sources.js";
import type { TunerChoice, TunerListing } from "../../events/editing.js";
import { validate } from "../../schema/errors.js";
import { schemaKit } from "../../schema/kit.js";
import { type Device, nearestDevices } from "../../sdr/devices.js";
import { SOURCE_TYPES, type SourceSpec, sourceTypeOf } from "../../sdr/sources.js";
import { type TunerLimits, type Tuning, tuningError } from "../../sdr/tuning.js";
import { refusal } from "./requests.js";

/** A serial number outlasts replugging, but many dongles share theirs. */
function choiceOf(type: string, { device, serial }: Device, all: readonly Device[]): TunerChoice {
  if (typeof device === "string") return { type, device };
  const isUnique = serial !== null && all.filter((other) => other.serial === serial).length === 1;
  return isUnique ? { type, serial } : { type, index: device };
}

/** Searches this machine only. */
export function listTuners(): TunerListing {
  const reports = nearestDevices();
  return {
    tuners: reports.flatMap(({ driver, devices }) =>
      devices.map((device) => ({ name: device.name, tuner: choiceOf(driver, device, devices) })),
    ),
    problems: reports.flatMap(({ driver, problem }) => (problem ? { type: driver, message: problem } : [])),
    networkTypes: SOURCE_TYPES.flatMap(({ type, tuner, keys }) => {
      const port = keys(schemaKit()).port as z.ZodType<number> | undefined;
      return tuner && port ? { type, port: port.parse(undefined) } : [];
    }),
  };
}

/** Refuses keys that the tuner's type does not have, and a rate that it cannot take. */
export function specOf(tuner: TunerChoice, center: number): SourceSpec & Tuning {
  const { value, errors } = validate(sourceSchema(schemaKit()), { ...tuner, center });
  if (!value) throw refusal(["tuner", ...errors[0].path].join("."), errors[0].message);
  const spec = planSource(value as SampleSourceEntry).spec as SourceSpec & Tuning;
  const error = tuningError(sourceTypeOf(spec)?.tuner as TunerLimits, "rate", spec.rate);
  if (error) throw refusal("tuner.rate", error);
  return spec;
}
