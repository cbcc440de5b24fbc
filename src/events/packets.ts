import { z } from "zod";
import { callStart } from "./calls.js";
import { address, channelEnvelope, hex } from "./envelope.js";
import { addressNames } from "./names.js";

const count = z.number().int();
const integrity = z.enum(["crc", "ras"]).describe("`ras` on a restricted-access site, whose checks cannot be verified");
const fields = z.record(z.string(), z.json());
const addressed = { ...channelEnvelope, source: address, destination: address, group: z.boolean(), ...addressNames };

const ip = z.object({
  source: z.ipv4(),
  destination: z.ipv4(),
  protocol: count,
  sourcePort: count.optional(),
  destinationPort: count.optional(),
});

export const data = z.object({
  type: z.literal("data"),
  ...addressed,
  format: z.enum(["packet", "defined", "raw", "status", "udt"]).describe("The middle three are short data"),
  sap: count,
  confirmed: z.boolean(),
  encrypted: z.boolean(),
  algorithm: callStart.shape.algorithm.describe("Where sent; the number as sent if it has no name"),
  keyId: count.optional().describe("Of an encrypted packet, where sent"),
  service: z.enum(["tms", "text", "ars", "lrrp", "lip", "nmea", "xcmp", "telemetry"]).optional(),
  fields: fields.describe("What the header and the service's own message say"),
  ip: ip.optional().describe("Of an IPv4 datagram"),
  payload: hex.describe("The user octets, without padding or CRC"),
  datagram: hex.optional().describe("The IPv4 datagram rebuilt, where `payload` has compressed headers"),
  integrity,
});

export const message = z.object({
  type: z.literal("message"),
  ...addressed,
  text: z.string().describe("As sent, control characters included, but without the framing CR LF and NUL"),
  format: z.enum(["tms", "standard", "hytera", "short-data", "udt"]),
});

export const position = z.object({
  type: z.literal("position"),
  ...channelEnvelope,
  source: address.nullable(),
  destination: address.optional(),
  group: z.boolean().optional(),
  ...addressNames,
  latitude: z.number().describe("Degrees north"),
  longitude: z.number().describe("Degrees east"),
  format: z.enum(["gps-lc", "lrrp", "lip", "udt-nmea", "nmea"]),
  accuracy: z.number().optional().describe("Metres"),
  altitude: z.number().optional().describe("Metres"),
  speed: z.number().optional().describe("km/h"),
  heading: z.number().optional().describe("Degrees clockwise from north"),
  fixTime: z.string().optional().describe("ISO 8601, UTC; the time of day alone where no date is sent"),
});

export const usbd = z.object({
  type: z.literal("usbd"),
  ...channelEnvelope,
  kind: z.enum(["poll", "response"]),
  destination: address.optional().describe("The radio that is polled"),
  group: z.literal(false).optional(),
  destinationName: addressNames.destinationName,
  fields,
  payload: hex.describe("The 12 octets as sent"),
  integrity,
});

const packetResponse = z.object({
  type: z.literal("packet.response"),
  ...addressed,
  result: z.string().describe("`ack`, `selective-retry`, the reason for a refusal, or `unknown`"),
  sap: count,
  status: count.describe("The sequence number of the packet that is answered"),
  retry: z.array(count).optional().describe("The serial numbers of the blocks to send again"),
  integrity,
});

const packetDropped = z.object({
  type: z.literal("packet.dropped"),
  ...channelEnvelope,
  source: address.nullable().describe("Null where the header could not be read"),
  destination: address.nullable(),
  group: z.boolean().nullable(),
  ...addressNames,
  reason: z.enum(["header", "incomplete", "crc", "malformed", "fragment", "duplicate", "overflow"]),
  count: count.describe("Packets dropped for this reason since the channel was opened"),
});

export const packetEvents = [data, message, position, usbd, packetResponse, packetDropped] as const;

export type DataEvent = z.infer<typeof data>;
export type MessageEvent = z.infer<typeof message>;
export type PositionEvent = z.infer<typeof position>;
export type PacketDroppedEvent = z.infer<typeof packetDropped>;
export type PacketEvent = z.infer<(typeof packetEvents)[number]>;
