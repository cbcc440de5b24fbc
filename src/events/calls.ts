import { z } from "zod";
import { address, channelEnvelope, hex } from "./envelope.js";
import { addressNames } from "./names.js";
import { trunk } from "./trunking.js";

const call = {
  ...channelEnvelope,
  callId: z.string().describe("The same in all events of one over"),
  source: address.nullable().describe("Null until a late entry has been named"),
  destination: address.nullable(),
  group: z.boolean().nullable(),
  ...addressNames,
  emergency: z.boolean(),
  encrypted: z.boolean(),
  algorithm: z
    .union([z.enum(["arc4", "des", "aes-128", "aes-256", "hytera-enhanced"]), z.number().int()])
    .optional()
    .describe("Of an encrypted call, where sent; the number as sent if it has no name"),
  keyId: z.number().int().optional().describe("Of an encrypted call, where sent"),
  broadcast: z.boolean().describe("A one-way call"),
  priority: z.number().int().describe("0 to 3, the highest"),
  ras: z.boolean().describe("Named by a block of a restricted-access site, whose check cannot be verified"),
  lateEntry: z.boolean().describe("The header was not heard"),
  alias: z.string().optional().describe("The talker alias, once known"),
  trunk: trunk.optional().describe("On a trunked site: the grant that put the call here"),
};

export const callStart = z.object({ type: z.literal("call.start"), ...call });

export const callUpdate = z.object({ type: z.literal("call.update"), ...call });

export const callEnd = z.object({
  type: z.literal("call.end"),
  ...call,
  duration: z.number().describe("Seconds of voice, lost bursts included"),
  reason: z.enum(["terminator", "timeout", "replaced", "end-of-input"]),
  bursts: z.number().int().describe("Voice bursts received"),
  lostBursts: z.number().int(),
  snr: z.number().nullable().describe("dB in 12.5 kHz; null where the source cannot tell"),
  frequencyError: z.number().nullable().describe("Hz above the channel's frequency"),
  bitErrorRate: z.number().nullable().describe("Before FEC, among the bits that it checks"),
  recording: z.string().optional().describe("The WAV file, relative to the recordings folder"),
});

export const voice = z.object({
  type: z.literal("voice"),
  ...channelEnvelope,
  callId: z.string(),
  frames: z.array(hex).length(3).describe("72-bit vocoder frames in on-air order, errors corrected"),
  errors: z.number().int().describe("Bits corrected"),
  erasures: z.number().int().describe("Frames that were beyond repair and are replaced by an erasure frame"),
  lostBursts: z.number().int().describe("Bursts of 60 ms missing between the call's previous voice event and this"),
});

export const callEvents = [callStart, callUpdate, callEnd, voice] as const;

export type CallStartEvent = z.infer<typeof callStart>;
export type CallUpdateEvent = z.infer<typeof callUpdate>;
export type CallEndEvent = z.infer<typeof callEnd>;
export type VoiceEvent = z.infer<typeof voice>;
export type CallEvent = z.infer<(typeof callEvents)[number]>;
