import { z } from "zod";
import { burst } from "./bursts.js";
import { callEvents } from "./calls.js";
import { channelStateEvents } from "./channel-state.js";
import { discoveryEvents } from "./discovery.js";
import { packetEvents } from "./packets.js";
import { signallingEvents } from "./signalling.js";
import { sourceEvents } from "./sources.js";
import { trunkingEvents } from "./trunking.js";

export const dibitEvent = z.discriminatedUnion("type", [
  ...callEvents,
  ...signallingEvents,
  ...trunkingEvents,
  ...packetEvents,
  burst,
  ...channelStateEvents,
  ...sourceEvents,
  ...discoveryEvents,
]);

export type DibitEvent = z.infer<typeof dibitEvent>;
