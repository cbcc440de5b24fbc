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
      .describe(
        "The trunking system if there is one; otherwise `repeater` for a base station, or `simplex` for radios",
      ),
    snr: z.number().describe("SNR in dB, in a 12.5 kHz bandwidth"),
    frequencyError: z.number().describe("The carrier's offset from `frequency` in Hz, positive if above"),
  })
  .describe("Discovery has added a channel. The channel's events follow, starting up to a second earlier");

const sourcePpm = z
  .object({
    type: z.literal("source.ppm"),
    ...sourceEnvelope,
    streamTime: channelEnvelope.streamTime,
    ppm: z.number().describe("How fast the crystal runs. Unless it is `applied`, add it to the source's `ppm`"),
    carriers: z.number().int().describe("The number of carriers that agree on the estimate; 0 if it is remembered"),
    applied: z.boolean().optional().describe("True under `ppm: auto`, where dibit corrects for it"),
    stationPpm: z
      .number()
      .optional()
      .describe("Under `ppm: auto`, the correction of the source's station, which takes only a confirmed estimate"),
    alternative: z
      .number()
      .optional()
      .describe("Another error that fits the air too. While it is present, a channel may hold its neighbour"),
  })
  .describe("The tuner's frequency error, from the symbol clocks and frequencies of the carriers in its band");

const sourceNeighbour = z
  .object({
    type: z.literal("source.neighbour"),
    ...sourceEnvelope,
    streamTime: channelEnvelope.streamTime,
    frequency: z.number().describe("Hz, rounded to the channel raster"),
  })
  .describe("A DMR carrier that is not decoded lies within 100 kHz of a channel. Sent once for each");

const spectrum = z
  .object({
    type: z.literal("spectrum"),
    ...sourceEnvelope,
    streamTime: channelEnvelope.streamTime,
    center: z.number().nullable().describe("Hz, or null when unknown"),
    rate: z.number().describe("The bandwidth in Hz"),
    floor: z.number().describe("The level of a bin whose value is 0, in dBFS"),
    step: z.number().describe("dB per unit of a bin's value"),
    bins: z.base64().describe("One byte per bin, lowest frequency first"),
  })
  .describe("The power spectrum of an IQ source, ten times a second. Sent only on request");

export const discoveryEvents = [channelFound, sourcePpm, sourceNeighbour, spectrum] as const;

export type ChannelFoundEvent = z.infer<typeof channelFound>;
export type SourcePpmEvent = z.infer<typeof sourcePpm>;
export type SpectrumEvent = z.infer<typeof spectrum>;
