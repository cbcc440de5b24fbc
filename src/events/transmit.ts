import { z } from "zod";
import { address, channelEnvelope } from "./envelope.js";
import { addressNames } from "./names.js";

const kind = z.enum([
  "voice",
  "message",
  "position",
  "udp",
  "data",
  "short-data",
  "status",
  "csbk",
  "mbc",
  "radio-check",
  "reverse-channel",
  "response",
]);

const denial = z.enum(["busy", "other-system", "carrier", "no-repeater", "queue-full", "cancelled", "stopped"]);

const ending = z.enum(["complete", "timeout", "starved", "cancelled", "ceased"]);

const failure = z.enum([
  "no-response",
  "crc-failed",
  "illegal-format",
  "memory-full",
  "undeliverable",
  "invalid-user",
  "packet-out-of-sequence",
  "fragment-out-of-sequence",
  "cancelled",
  "stopped",
]);

const ofStation = { ...channelEnvelope, station: z.string().describe("The station's name") };

function step<Type extends string, Fields extends z.ZodRawShape>(type: Type, meaning: string, fields: Fields) {
  return z
    .object({
      type: z.literal(type),
      ...ofStation,
      transmissionId: z.string().describe("As the answer to the request gave it"),
      kind: kind.describe("That of the request, or `response` for an answer that the station gives by itself"),
      source: address,
      destination: address.nullable().describe("Null where the request names none"),
      group: z.boolean(),
      ...addressNames,
      final: z.boolean().describe("No further event has this `transmissionId`"),
      ...fields,
    })
    .describe(meaning);
}

const slotState = z.enum(["Channel_Hangtime", "Call_Hangtime", "Repeating_Slot"]);

const repeater = z
  .object({
    type: z.literal("transmit.repeater"),
    ...ofStation,
    state: z
      .enum(["BS_Hibernating", "Hangtime", "Repeating_Slot_1", "Repeating_Slot_2", "Repeating_Both_Slots"])
      .describe("By its name in Annex G.2 of TS 102 361-1"),
    slots: z.array(slotState).describe("The states of slots 1 and 2"),
  })
  .describe("A base station has changed its state");

export const transmitEvents = [
  step("transmit.queued", "A station has taken a request", {}),
  step("transmit.granted", "The station has the channel, and keys up", {
    attempt: z.number().int().describe("Counts the overs: confirmed data takes one for each packet and each retry"),
  }),
  step("transmit.denied", "The station did not get the channel, and has given up", { reason: denial }),
  step("transmit.sent", "An over has ended", { reason: ending, duration: z.number().describe("Seconds") }),
  step("transmit.acknowledged", "The recipient has confirmed all of the data, or answered the radio check", {}),
  step("transmit.failed", "It went on the air, but was refused, never confirmed, or broken off", { reason: failure }),
  repeater,
  z
    .object({
      type: z.literal("transmit.late"),
      ...ofStation,
      count: z.number().int().describe("How often, since the last such event"),
    })
    .describe("Samples reached the device too late to be sent. Raise the station's `latency`, or lower the rate"),
] as const;

export type TransmitEvent = z.infer<(typeof transmitEvents)[number]>;
export type RepeaterEvent = z.infer<typeof repeater>;
export type TransmitKind = z.infer<typeof kind>;
export type Denial = z.infer<typeof denial>;
export type Ending = z.infer<typeof ending>;
export type Failure = z.infer<typeof failure>;
