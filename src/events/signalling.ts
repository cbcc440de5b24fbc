import { z } from "zod";
import { channelEnvelope, hex } from "./envelope.js";

export const csbk = z.object({
  type: z.literal("csbk"),
  ...channelEnvelope,
  opcode: z.number().int(),
  featureSet: z.number().int(),
  name: z.string().nullable().describe("Null for an unknown opcode"),
  payload: hex.describe("The 12 octets as sent"),
  integrity: z.enum(["crc", "ras"]),
  fields: z.record(z.string(), z.json()),
});

export const signallingEvents = [csbk] as const;

export type CsbkEvent = z.infer<typeof csbk>;
