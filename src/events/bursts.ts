import { z } from "zod";
import { channelEnvelope, hex } from "./envelope.js";

export const burst = z.object({
  type: z.literal("burst"),
  ...channelEnvelope,
  sync: z.string().nullable().describe("The sync word, or null where the centre holds embedded signalling"),
  dataType: z.number().int().nullable().describe("Null for voice"),
  payload: hex.describe("After FEC, check field included; the three frames of a voice burst"),
  integrity: z.enum(["crc", "ras", "fec", "failed"]).describe("`fec` where the burst has no check of its own"),
  errors: z.number().int().describe("Bits corrected"),
  snr: z.number().nullable().describe("dB in 12.5 kHz; null where the source cannot tell"),
  frequencyError: z.number().nullable().describe("Hz above the channel's frequency"),
});

export type BurstEvent = z.infer<typeof burst>;
