/** The kinds of value in a configuration, as people write them. */
import { z } from "zod";
import { parseHertz } from "../common/hertz.js";
import { hertzError } from "./hertz-error.js";

function hertz(kind: "frequency" | "rate"): z.ZodType<number> {
  return z.union([z.number(), z.string()]).transform((written, context) => {
    const value = parseHertz(String(written));
    const error = hertzError(kind, value);
    if (error) context.addIssue(error);
    return value ?? z.NEVER;
  });
}

export const frequency = hertz("frequency");

export const rate = hertz("rate");

/** A number, with an optional unit and a decimal point or comma. */
export function measure(unit: string, number: z.ZodNumber): z.ZodType<number> {
  const written = new RegExp(`^([+-]?\\d+(?:[.,]\\d+)?) *(?:${unit})?$`, "i");
  return z
    .preprocess((value) => {
      const digits = typeof value === "string" ? written.exec(value)?.[1] : undefined;
      return digits === undefined ? value : Number(digits.replace(",", "."));
    }, number)
    .meta({ unit });
}

/** YAML 1.2 reads `yes` and `on` as text, but people mean them as true. */
export const flag = z.union([z.boolean(), z.stringbool()], "This must be true or false.");

/** `true` stands for a mapping's defaults, and `false` for leaving it out. */
export function expandSwitch(written: unknown): unknown {
  const on = flag.safeParse(written).data;
  if (on === undefined) return written;
  return on ? {} : undefined;
}

export function switchable<Mapping extends z.ZodType>(mapping: Mapping) {
  return z.preprocess(expandSwitch, mapping.optional()).meta({ switchable: true }).optional();
}

export const text = z.string().trim().min(1);

export const name = text.max(64).regex(/^[^,\p{Cc}]*$/u, "A name holds no comma or control character.");

/** A system's name in trunk-recorder and OpenMHz. It becomes part of a path or a URL. */
export const shortName = text.max(64).regex(/^[\w-]+$/, "A short name has only letters, digits, - and _.");

export const port = z.int().min(1).max(65535);

/** `fetch` refuses any credentials, with an error that quotes them. */
const hasCredentials = ({ username, password, protocol }: URL): boolean =>
  Boolean(username || (password && protocol.startsWith("http")));

/** Credentials have keys of their own, since a URL is printed in logs. */
export function url(protocol: RegExp, example: string): z.ZodType<string> {
  return z
    .url({ protocol, hostname: /./, abort: true, error: `Write this as ${example}.` })
    .refine((written) => !hasCredentials(new URL(written)), "A name or password does not belong in the URL.");
}

/** A positive number with a unit. These limits delete files, so a bare number and the ambiguous `1.000 MB` are errors. */
function quantity(units: Record<string, number>, examples: string): z.ZodType<number> {
  return z.union([z.string(), z.number()]).transform((written, context) => {
    const [, digits = "", unit = ""] = /^(\d+(?:[.,]\d\d?)?)\s*([a-z]+?)s?$/i.exec(String(written).trim()) ?? [];
    const value = Number(digits.replace(",", ".")) * units[unit.toLowerCase()];
    if (value > 0) return value;
    context.addIssue(`Write this as ${examples}.`);
    return z.NEVER;
  });
}

const [MINUTE, HOUR, DAY, WEEK] = [60, 3600, 86_400, 604_800];

/** In seconds. */
export const age = quantity(
  { min: MINUTE, minute: MINUTE, h: HOUR, hour: HOUR, d: DAY, day: DAY, w: WEEK, week: WEEK },
  "90 min, 12 h, 30 days or 8 weeks",
);

/** In bytes. */
export const size = quantity(
  { kb: 1e3, mb: 1e6, gb: 1e9, tb: 1e12, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30, tib: 2 ** 40 },
  "500 MB or 2 GB",
);

const DURATION_UNITS: Record<string, number> = { ms: 0.001, s: 1, min: 60, h: 3600 };

const formatSeconds = (seconds: number): string => (seconds < 1 ? `${Math.round(1000 * seconds)} ms` : `${seconds} s`);

/** In seconds. A bare number could mean seconds or milliseconds, so a unit is required except for 0. */
export function duration(min: number, max: number): z.ZodType<number> {
  return z.union([z.string(), z.number()]).transform((given, context) => {
    const [, digits = "", unit = ""] = /^(\d+(?:[.,]\d+)?) *([a-z]*)$/i.exec(String(given).trim()) ?? [];
    const seconds =
      given === 0 ? 0 : Number((Number(digits.replace(",", ".")) * DURATION_UNITS[unit.toLowerCase()]).toFixed(6));
    if (Number.isNaN(seconds)) context.addIssue("Write this with its unit, as 360 ms, 3 s or 2 min.");
    else if (seconds < min) context.addIssue(`This must be at least ${formatSeconds(min)}.`);
    else if (seconds > max) context.addIssue(`This must be at most ${formatSeconds(max)}.`);
    return seconds;
  });
}
