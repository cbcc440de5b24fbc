import { z } from "zod";
import { channelEnvelope, sourceEnvelope } from "./envelope.js";
import { site } from "./signalling.js";

const channelFound = z
  .object({
    type: z.literal("channel.found"),
    ...channelEnvelope,
    name: sourceEnvelope.name,
    system: z
      .enum(["repeater", "simplex", ...site.shape.system.options])
      .describe("The kind of trunked site, else `repeater` for a base station and `simplex` for radios"),
    snr: z.number().describe("dB in 12.5 kHz"),
    frequencyError: z.number().describe("Hz by which the carrier lies above `frequency`"),
  })
  .describe("Discovery has added a channel. Its events from up to a second before follow");

const sourcePpm = z
  .object({
    type: z.literal("source.ppm"),
    ...sourceEnvelope,
    streamTime: channelEnvelope.streamTime,
    ppm: z.number().describe("Add this to the source's `ppm`"),
    carriers: z.number().int().describe("How many agree on it"),
  })
  .describe("The carriers that discovery found are all off by about the same, so the tuner is");

const spectrum = z
  .object({
    type: z.literal("spectrum"),
    ...sourceEnvelope,
    streamTime: channelEnvelope.streamTime,
    center: z.number().nullable().describe("Hz, or null when unknown"),
    rate: z.number().describe("The width in Hz"),
    floor: z.number().describe("The level of a bin whose value is 0, in dB of full scale"),
    step: z.number().describe("dB for each unit of a bin"),
    bins: z.base64().describe("One octet a bin, lowest frequency first"),
  })
  .describe("The power spectrum of an IQ source, ten times a second, on request");

export const discoveryEvents = [channelFound, sourcePpm, spectrum] as const;

export type ChannelFoundEvent = z.infer<typeof channelFound>;
export type SourcePpmEvent = z.infer<typeof sourcePpm>;
export type SpectrumEvent = z.infer<typeof spectrum>;

/** The transmitters' own errors are about half a ppm, so less says nothing of the tuner. */
export const isWorthCorrecting = ({ ppm }: SourcePpmEvent): boolean => Math.abs(ppm) >= 0.5;
