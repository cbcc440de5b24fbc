import { z } from "zod";
import { MAX_ADDRESS } from "../common/address.js";

/** The fields of every event. */
export const envelope = {
  seq: z.number().int().describe("The sequence number, which increases with every event"),
  time: z.iso.datetime().describe("ISO 8601, UTC"),
};

/** The fields of every event from a channel. */
export const channelEnvelope = {
  ...envelope,
  streamTime: z.number().describe("Seconds on the source's sample clock"),
  channel: z.string().describe("The channel's name"),
  frequency: z.number().nullable().describe("Hz, or null when unknown"),
  slot: z
    .literal([1, 2])
    .nullable()
    .describe("The timeslot; null if the signal has no slot numbers, as on a simplex channel"),
  colourCode: z
    .number()
    .int()
    .nullable()
    .describe("Null in a channel state event before the colour code is known, and for a file of voice frames"),
  network: z
    .string()
    .optional()
    .describe("Set if it came from this network and not from the air. `channel` is then the same"),
};

/** The fields of every event about a source. */
export const sourceEnvelope = { ...envelope, name: z.string().describe("The source's name") };

export const address = z.number().int().min(0).max(MAX_ADDRESS);

export const hex = z.string().regex(/^[0-9a-f]*$/);

type DistributiveOmit<Event, Key extends PropertyKey> = Event extends unknown ? Omit<Event, Key> : never;

/** An event as a decoder produces it, before the channel, sequence number and time are added. */
export type Report<Event> = DistributiveOmit<Event, "seq" | "time" | "channel" | "frequency">;

/** An event before the daemon adds its sequence number and time. */
export type Unstamped<Event> = DistributiveOmit<Event, "seq" | "time">;
