import { z } from "zod";
import { address, channelEnvelope, hex } from "./envelope.js";
import { addressNames } from "./names.js";
import { trunk } from "./trunking.js";

const algorithm = z.enum([
  "arc4",
  "des",
  "aes-128",
  "aes-256",
  "motorola-basic",
  "hytera-basic",
  "hytera-enhanced",
  "kirisun-advanced",
  "kirisun-universal",
]);

const call = {
  ...channelEnvelope,
  callId: z.string().describe("The same in all events of one call (one press of the PTT)"),
  source: address.nullable().describe("The radio ID; null after a late entry, until the link control is decoded"),
  destination: address.nullable(),
  group: z.boolean().nullable(),
  ...addressNames,
  emergency: z.boolean(),
  encrypted: z.boolean(),
  algorithm: z
    .union([algorithm, z.number().int()])
    .optional()
    .describe("The encryption algorithm, if signalled; its ID if it has no known name"),
  keyId: z.number().int().optional().describe("The encryption key ID, if signalled"),
  privacyHeader: hex.optional().describe("The PI header or key LC that gave these labels, as sent, without its CRC"),
  broadcast: z.boolean().describe("A broadcast (one-way) call"),
  priority: z.number().int().describe("0 (lowest) to 3 (highest)"),
  ovcm: z.literal(true).optional().describe("Open voice call mode: any radio on the channel may join"),
  interruptible: z.literal(true).optional().describe("Motorola: another radio may interrupt the talker"),
  ras: z
    .boolean()
    .describe("The IDs come from a site with restricted access (RAS), so their checksum cannot be verified"),
  lateEntry: z.boolean().describe("The voice header was not received"),
  alias: z.string().optional().describe("The talker alias, once known"),
  trunk: trunk.optional().describe("On a trunked site: the channel grant for this call"),
};

export const callStart = z.object({ type: z.literal("call.start"), ...call });

export const callUpdate = z.object({ type: z.literal("call.update"), ...call });

export const callEnd = z.object({
  type: z.literal("call.end"),
  ...call,
  duration: z.number().describe("Seconds of voice, including lost bursts"),
  reason: z.enum(["terminator", "idle", "timeout", "replaced", "end-of-input", "retuned"]),
  bursts: z.number().int().describe("Voice bursts received"),
  lostBursts: z.number().int(),
  snr: z.number().nullable().describe("SNR in dB, in a 12.5 kHz bandwidth; null if the source cannot measure it"),
  frequencyError: z
    .number()
    .nullable()
    .describe("The carrier's offset from the channel's frequency in Hz, positive if above"),
  bitErrorRate: z.number().nullable().describe("The BER before FEC, measured on the bits that FEC protects"),
  recording: z.string().optional().describe("The audio file, relative to the recordings folder"),
});

export const voice = z.object({
  type: z.literal("voice"),
  ...channelEnvelope,
  callId: z.string(),
  frames: z.array(hex).length(3).describe("72-bit vocoder frames in on-air bit order, after error correction"),
  errors: z.number().int().describe("The number of bit errors that FEC corrected"),
  erasures: z.number().int().describe("The number of uncorrectable frames, each replaced by an erasure frame"),
  lostBursts: z.number().int().describe("The number of 60 ms bursts missing since the call's previous `voice` event"),
});

export const callEvents = [callStart, callUpdate, callEnd, voice] as const;

export type CallStartEvent = z.infer<typeof callStart>;
export type CallUpdateEvent = z.infer<typeof callUpdate>;
export type CallEndEvent = z.infer<typeof callEnd>;
export type VoiceEvent = z.infer<typeof voice>;
/** Inside the daemon, a weak signal's `voice` event also carries its burst's `soft`. No output sees that. */
export type SoftVoiceEvent = VoiceEvent & { soft?: Int8Array };
export type CallEvent = z.infer<(typeof callEvents)[number]>;
