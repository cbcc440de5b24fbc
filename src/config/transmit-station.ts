/** The keys that describe a station, in a configuration and in a script alike. */

import { z } from "zod";
import { MAX_ADDRESS } from "../common/address.js";
import {
  COUNTS,
  LEADER_PREFERENCES,
  MODES,
  POLICIES,
  SERVICES,
  type StationSettings,
  TIMERS,
  type Timers,
} from "../dmr/station/settings.js";
import { FIRST_ALL_CALL_ADDRESS } from "../events/all-call.js";
import { address } from "../events/envelope.js";
import { coordinates } from "../events/transmit-requests.js";
import { duration } from "../schema/values.js";

const timerKeys = Object.fromEntries([
  ...Object.entries(TIMERS).map(([name, [initial, min, max]]) => [name, duration(min, max).default(initial)]),
  ...Object.entries(COUNTS).map(([name, [initial, min, max]]) => [name, z.int().min(min).max(max).default(initial)]),
]) as Record<keyof Timers, z.ZodDefault<z.ZodType<number>>>;

const timers = z.strictObject(timerKeys).refine(({ T_CallHt, T_MSInactiv }) => !(T_CallHt > T_MSInactiv), {
  path: ["T_CallHt"],
  error: "This must not be longer than T_MSInactiv.",
});

export const stationKeys = {
  mode: z.enum(MODES).default("direct"),
  id: z
    .int()
    .min(1)
    .max(MAX_ADDRESS, {
      abort: true,
      error: "This is too large for a radio id. A hotspot's 9-digit id goes under networks.",
    })
    .refine((id) => id < FIRST_ALL_CALL_ADDRESS, "This address means all radios, so no station can have it."),
  colourCode: z.int().min(0).max(15).default(1),
  slot: z.literal([1, 2]).default(1),
  timing: z.enum(["aligned", "offset"]).default("aligned"),
  access: z.enum(POLICIES).default("polite-to-all"),
  groups: z.array(address).default([]),
  ignore: z.array(z.enum(SERVICES)).default([]),
  position: z.strictObject(coordinates).optional(),
  leaderPreference: z.enum(LEADER_PREFERENCES).optional(),
  timeout: duration(10, 600).default(180),
  timers: timers.prefault({}),
} satisfies Record<Exclude<keyof StationSettings, "latency">, z.ZodType>;
