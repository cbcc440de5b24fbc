import { z } from "zod";
import { channelEnvelope, sourceEnvelope } from "./envelope.js";

const sourceOpened = z.object({
  type: z.literal("source.opened"),
  ...sourceEnvelope,
  signal: z
    .enum(["iq", "discriminator", "bursts", "events"])
    .describe("IQ samples, FM discriminator audio, a burst log, or other sites' events"),
  rate: z.number().nullable().describe("Samples a second; null where there are none"),
  center: z.number().nullable().describe("Hz, or null when unknown"),
  live: z.boolean().describe("False for a recording, which is read as fast as it can be"),
});

const sourceEnded = z.object({ type: z.literal("source.ended"), ...sourceEnvelope });

const sourceLost = z.object({
  type: z.literal("source.lost"),
  ...sourceEnvelope,
  code: z.string().describe("Stable, for programs"),
  reason: z.string().describe("The cause and what to do, for people"),
  retryIn: z.number().nullable().describe("Seconds until it is opened again; null for a file, which is not"),
});

const sourceClipping = z.object({
  type: z.literal("source.clipping"),
  ...sourceEnvelope,
  streamTime: channelEnvelope.streamTime,
  clipping: z.boolean().describe("True when it begins, false when it has stopped"),
  share: z.number().describe("Of the values in the last half second, at full scale"),
});

const sourceOverloaded = z.object({
  type: z.literal("source.overloaded"),
  ...sourceEnvelope,
  streamTime: channelEnvelope.streamTime,
  lostSamples: z.number().int().describe("Dropped since the last such event; 0 where only weak signals gave way"),
});

export const sourceEvents = [sourceOpened, sourceEnded, sourceLost, sourceClipping, sourceOverloaded] as const;

export type SourceOpenedEvent = z.infer<typeof sourceOpened>;
export type SourceEvent = z.infer<(typeof sourceEvents)[number]>;
