import { z } from "zod";
import { envelope } from "./envelope.js";

const fromSource = { ...envelope, name: z.string().describe("The source's name") };

export const sourceClipping = z.object({
  type: z.literal("source.clipping"),
  ...fromSource,
  streamTime: z.number(),
  clipping: z.boolean().describe("True when it begins, false when it has stopped"),
  share: z.number().describe("Of the values in the last half second, at full scale"),
});

export const sourceOverloaded = z.object({
  type: z.literal("source.overloaded"),
  ...fromSource,
  streamTime: z.number(),
  lostSamples: z.number().int().describe("Dropped since the last such event; 0 where only weak signals gave way"),
});

export const sourceEvents = [sourceClipping, sourceOverloaded] as const;
