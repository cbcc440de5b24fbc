/** The keys for the vocoder, the speaker and the recordings. */
import { z } from "zod";
import { AUDIO_FORMATS } from "../audio/formats.js";
import { address } from "../events/envelope.js";
import type { ConfigError } from "../schema/errors.js";
import type { SchemaKit } from "../schema/kit.js";
import { age, expandSwitch, measure, port, shortName, size, switchable, text } from "../schema/values.js";

const AMBE_SERVER_PORT = 2460;

export const speaker = z.strictObject({
  mode: z.enum(["priority", "stereo"]).default("priority"),
  device: text.optional(),
  priority: z.array(address).default([]),
  mute: z.array(address).default([]),
  gain: measure("dB", z.number().min(-40).max(40)).default(12),
  buffer: measure("ms", z.number().min(0).max(1000)).default(120),
});

export const audioKeys = ({ path }: SchemaKit) => ({
  vocoder: z.enum(["builtin", "ambe-server", "none"]).default("builtin"),
  ambeServer: z.strictObject({ host: text.default("127.0.0.1"), port: port.default(AMBE_SERVER_PORT) }).prefault({}),
  speaker: switchable(speaker),
  recordings: z
    .strictObject({
      path,
      maxAge: age.optional(),
      maxSize: size.optional(),
      format: z.enum(AUDIO_FORMATS).optional(),
      trunkRecorder: z.strictObject({ shortName }).optional(),
    })
    .optional(),
});

export function audioErrors(given: Record<string, unknown>): ConfigError[] {
  const errors: ConfigError[] = [];
  // Otherwise the built-in vocoder would be used silently.
  if (given.ambeServer && given.vocoder === undefined) {
    errors.push({ path: ["ambeServer"], message: 'This has no effect without "vocoder: ambe-server".' });
  }
  for (const key of given.vocoder === "none" ? ["speaker", "recordings", "icecast"] : []) {
    if (expandSwitch(given[key])) errors.push({ path: [key], message: 'This needs a vocoder, but "vocoder" is none.' });
  }
  return errors;
}
