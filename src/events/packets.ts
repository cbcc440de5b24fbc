import { z } from "zod";
import { address, channelEnvelope, hex } from "./envelope.js";

const addressed = { ...channelEnvelope, source: address, destination: address, group: z.boolean() };

export const data = z.object({
  type: z.literal("data"),
  ...addressed,
  sap: z.number().int(),
  confirmed: z.boolean(),
  payload: hex.describe("The user octets, without padding or CRC"),
  integrity: z.enum(["crc", "ras"]),
});

export const message = z.object({ type: z.literal("message"), ...addressed, text: z.string() });

export const position = z.object({
  type: z.literal("position"),
  ...channelEnvelope,
  source: address.nullable(),
  destination: address.optional(),
  latitude: z.number().describe("Degrees north"),
  longitude: z.number().describe("Degrees east"),
  format: z.enum(["gps-lc", "lrrp", "lip", "udt-nmea", "nmea"]),
  accuracy: z.number().optional().describe("Metres"),
});

export const packetEvents = [data, message, position] as const;

export type DataEvent = z.infer<typeof data>;
export type MessageEvent = z.infer<typeof message>;
export type PositionEvent = z.infer<typeof position>;
