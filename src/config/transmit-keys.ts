import { z } from "zod";
import { duration, stationKeys } from "./transmit-station.js";
import { flag, frequency, measure, name, text } from "./values.js";

const decibels = (unit: string, least: number, most: number) => measure(unit, z.number().min(least).max(most));

const station = z.strictObject({
  name: name.optional(),
  channel: name,
  frequency: frequency.optional(),
  ...stationKeys,
  latency: duration(0.02, 1).optional(),
  fullScale: decibels("dBm", -150, 50).optional(),
  N_RssiLo: decibels("dBm", -200, 50).optional(),
  gain: decibels("dB", -100, 100).optional(),
  amp: flag.default(false),
  antenna: text.optional(),
  file: text.optional(),
});

export const transmit = z.strictObject({
  enabled: flag.default(false),
  frequencies: z.array(frequency).default([]),
  stations: z.array(station).min(1),
});

export const transmitKeys = { transmit: transmit.optional() };

export type Entry = z.infer<typeof station>;
