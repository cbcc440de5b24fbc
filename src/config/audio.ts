/** The keys for the vocoder, the speaker and the recordings. */
import { z } from "zod";
import { address } from "../events/envelope.js";
import type { Fault } from "./faults.js";
import { flag, measure, text } from "./values.js";

const AMBE_SERVER_PORT = 2460;

/** A number above 0 with a unit. A wrong guess would delete files, so a bare number or `1.000 MB` is refused. */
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

const age = quantity(
  { min: MINUTE, minute: MINUTE, h: HOUR, hour: HOUR, d: DAY, day: DAY, w: WEEK, week: WEEK },
  "90 min, 12 h, 30 days or 8 weeks",
);

const size = quantity(
  { kb: 1e3, mb: 1e6, gb: 1e9, tb: 1e12, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30, tib: 2 ** 40 },
  "500 MB or 2 GB",
);

export const speaker = z.strictObject({
  mode: z.enum(["priority", "stereo"]).default("priority"),
  device: text.optional(),
  priority: z.array(address).default([]),
  mute: z.array(address).default([]),
  gain: measure("dB", z.number().min(-40).max(40)).default(12),
  buffer: measure("ms", z.number().min(0).max(1000)).default(120),
});

/** `true` stands for the defaults, and `false` for no speaker. */
function switched(written: unknown): unknown {
  const on = flag.safeParse(written).data;
  if (on === undefined) return written;
  return on ? {} : undefined;
}

export const audioKeys = {
  vocoder: z.enum(["builtin", "ambe-server", "none"]).default("builtin"),
  ambeServer: z
    .strictObject({ host: text.default("127.0.0.1"), port: z.int().min(1).max(65535).default(AMBE_SERVER_PORT) })
    .prefault({}),
  speaker: z.preprocess(switched, speaker.optional()).optional(),
  recordings: z.strictObject({ path: text, maxAge: age.optional(), maxSize: size.optional() }).optional(),
};

export type AudioConfig = z.infer<z.ZodObject<typeof audioKeys>>;

/** The faults that lie between these keys. */
export function audioFaults(data: unknown): Fault[] {
  const given = z.record(z.string(), z.unknown()).catch({}).parse(data);
  const faults: Fault[] = [];
  // Whoever names a server and forgets the choice would use the built-in vocoder unawares.
  if (given.ambeServer && given.vocoder === undefined) {
    faults.push({ path: ["ambeServer"], message: 'This has no effect without "vocoder: ambe-server".' });
  }
  for (const key of given.vocoder === "none" ? ["speaker", "recordings"] : []) {
    if (switched(given[key])) faults.push({ path: [key], message: 'This needs a vocoder, but "vocoder" is none.' });
  }
  return faults;
}
