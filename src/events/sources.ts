import { z } from "zod";
import { channelEnvelope, sourceEnvelope } from "./envelope.js";

const sourceOpened = z.object({
  type: z.literal("source.opened"),
  ...sourceEnvelope,
  signal: z
    .enum(["iq", "discriminator", "bursts", "events"])
    .describe("IQ samples, FM discriminator audio, a burst log, or other sites' events"),
  rate: z.number().nullable().describe("The sample rate in Hz; null for a source without samples"),
  center: z.number().nullable().describe("Hz, or null when unknown"),
  live: z.boolean().describe("False for a recording, which is read as fast as possible"),
});

const sourceEnded = z.object({ type: z.literal("source.ended"), ...sourceEnvelope });

const sourceLost = z.object({
  type: z.literal("source.lost"),
  ...sourceEnvelope,
  code: z.string().describe("A stable error code, for programs"),
  reason: z.string().describe("The error message: the cause, and what to do"),
  retryIn: z
    .number()
    .nullable()
    .describe("Seconds until the next attempt to open it; null for a file, which is not retried"),
});

const sourceClipping = z.object({
  type: z.literal("source.clipping"),
  ...sourceEnvelope,
  streamTime: channelEnvelope.streamTime,
  clipping: z.boolean().describe("True when clipping starts, false when it stops"),
  share: z.number().describe("The fraction of sample values at full scale in the last half second"),
});

const sourceGain = z
  .object({
    type: z.literal("source.gain"),
    ...sourceEnvelope,
    streamTime: channelEnvelope.streamTime,
    gain: z.number().describe("dB"),
    lowest: z.boolean().describe("True if the tuner has no lower gain"),
  })
  .describe("The gain that `gain: auto` has set. Sent at the start and after a change, at most once a second");

const sourceOverloaded = z.object({
  type: z.literal("source.overloaded"),
  ...sourceEnvelope,
  streamTime: channelEnvelope.streamTime,
  lostSamples: z
    .number()
    .int()
    .describe("Samples dropped since the last such event; 0 if only the search for weak signals was suspended"),
});

export const sourceEvents = [
  sourceOpened,
  sourceEnded,
  sourceLost,
  sourceClipping,
  sourceGain,
  sourceOverloaded,
] as const;

export type SourceOpenedEvent = z.infer<typeof sourceOpened>;
