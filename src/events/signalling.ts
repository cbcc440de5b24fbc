import { z } from "zod";
import { address, channelEnvelope, hex } from "./envelope.js";
import { addressNames } from "./names.js";

const count = z.number().int();
const slot = z.literal([1, 2]);
const fields = z.record(z.string(), z.json());
const system = z.enum(["tier3", "capacity-max", "capacity-plus", "connect-plus", "xpt"]);

export const grant = z.object({
  channel: count.describe("The system's own number for the channel or repeater"),
  slot,
  source: address.nullable().describe("Null where the system does not say"),
  destination: address,
  group: z.boolean().nullable(),
  service: z.enum(["voice", "data"]).nullable(),
  emergency: z.boolean(),
  downlink: z.number().optional().describe("Hz on which the site sends, where the grant itself says"),
});

export const csbk = z.object({
  type: z.literal("csbk"),
  ...channelEnvelope,
  opcode: count,
  featureSet: count,
  name: z.string().nullable().describe("Null for an unknown opcode"),
  payload: hex.describe("The 12 octets as sent"),
  continuation: hex.optional().describe("Of a multi-block control message: the blocks after the header in `payload`"),
  integrity: z.enum(["crc", "ras"]),
  fields,
  grants: z.array(grant).optional().describe("The calls that it puts on a channel, in one form for all systems"),
  ...addressNames,
});

export const shortLc = z.object({
  type: z.literal("short-lc"),
  ...channelEnvelope,
  opcode: count,
  name: z.string().nullable().describe("Null for an unknown opcode"),
  payload: hex.describe("The 28 bits, padded with zeros to four octets"),
  fields,
});

export const linkControl = z
  .object({
    type: z.literal("link-control"),
    ...channelEnvelope,
    opcode: count,
    featureSet: count,
    name: z.string().nullable().describe("Null for an unknown opcode"),
    payload: hex.describe("The nine octets, without their check"),
    ras: z.boolean().describe("From a restricted-access site, whose check cannot be verified"),
    fields,
  })
  .describe("A full LC that no other event accounts for");

export const reverseChannel = z.object({
  type: z.literal("reverse-channel"),
  ...channelEnvelope,
  command: count,
  name: z.string().nullable().describe("Null for an unknown command"),
  standalone: z.boolean().describe("Sent as a burst of its own, not embedded in another"),
});

const neighbour = z.object({
  site: count,
  network: count.optional(),
  channel: count.optional().describe("Its control channel"),
});

const announcedChannel = z.object({
  channel: count,
  downlink: z.number().describe("Hz on which the site sends"),
  uplink: z.number().describe("Hz on which radios send"),
});

export const site = z.object({
  type: z.literal("site"),
  ...channelEnvelope,
  system,
  model: z.enum(["tiny", "small", "large", "huge"]).nullable().describe("Of a Tier III system identity code"),
  network: count.nullable(),
  site: count.nullable(),
  controlChannel: z.boolean().describe("This carrier holds the site's control channel"),
  restChannel: count.nullable().describe("The repeater where idle radios wait (Capacity Plus), or the free one (XPT)"),
  restSlot: slot.nullable(),
  neighbours: z.array(neighbour),
  channels: z.array(announcedChannel).describe("Those whose frequencies the site has announced"),
  ras: z.boolean().describe("Access is restricted, so its blocks' checks cannot be verified"),
});

export const signallingEvents = [csbk, shortLc, linkControl, reverseChannel, site] as const;

export type Grant = z.infer<typeof grant>;
export type CsbkEvent = z.infer<typeof csbk>;
export type ShortLcEvent = z.infer<typeof shortLc>;
export type LinkControlEvent = z.infer<typeof linkControl>;
export type ReverseChannelEvent = z.infer<typeof reverseChannel>;
export type SiteEvent = z.infer<typeof site>;
export type SignallingEvent = z.infer<(typeof signallingEvents)[number]>;
