import { z } from "zod";

/** What every event has. */
export const envelope = {
  seq: z.number().int().describe("Rises with every event"),
  time: z.iso.datetime().describe("ISO 8601, UTC"),
};

/** What every event from a channel has. */
export const channelEnvelope = {
  ...envelope,
  streamTime: z.number().describe("Seconds on the source's sample clock"),
  channel: z.string().describe("The channel's name"),
  frequency: z.number().nullable().describe("Hz, or null when unknown"),
  slot: z.literal([1, 2]).nullable().describe("Null where the air does not number slots"),
  colourCode: z.number().int().nullable().describe("Null only in a change of state before it is known"),
};

/** What every event about a source has. */
export const sourceEnvelope = { ...envelope, name: z.string().describe("The source's name") };

export const address = z.number().int().min(0).max(0xffffff);

export const hex = z.string().regex(/^[0-9a-f]*$/);

type Without<Event, Key extends PropertyKey> = Event extends unknown ? Omit<Event, Key> : never;

/** An event as a service makes it: it knows the air, but not which channel it listens to. */
export type Report<Event> = Without<Event, "seq" | "time" | "channel" | "frequency">;

/** An event before the daemon has numbered and dated it. */
export type Unstamped<Event> = Without<Event, "seq" | "time">;
