import { z } from "zod";
import { channelEnvelope } from "./envelope.js";
import { addressNames } from "./names.js";
import { grant as grantedCall, site } from "./signalling.js";

const { channel, slot, source, destination, group, service, emergency } = grantedCall.shape;

export const trunk = z.object({
  grantId: z.string().describe("The same in a `grant` and in the calls that it put on the air"),
  system: site.shape.system,
  network: site.shape.network,
  site: site.shape.site,
  siteName: z.string().optional().describe("From `trunking` in the YAML file"),
  channelNumber: channel,
});

const grant = z
  .object({
    type: z.literal("grant"),
    ...channelEnvelope,
    source,
    destination,
    group,
    ...addressNames,
    service,
    emergency,
    ...trunk.shape,
    trafficSlot: slot,
    trafficFrequency: z.number().nullable().describe("Hz, or null when unknown"),
    trafficChannel: z.string().nullable().describe("The name of the channel that listens there, if there is one yet"),
    mappedBy: z.enum(["grant", "config", "announcement", "learning"]).nullable().describe("What gave the frequency"),
    status: z.enum(["in-band", "outside-band", "not-listened-to", "unmapped"]),
    observedFrequency: z.number().optional().describe("Hz where this number's calls appear, if the mapping is wrong"),
  })
  .describe("A trunked site has given out a traffic channel. `channel`, `frequency` and `slot` are where it said so");

export const trunkingEvents = [grant] as const;

export type Trunk = z.infer<typeof trunk>;
export type GrantEvent = z.infer<typeof grant>;
