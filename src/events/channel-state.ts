import { z } from "zod";
import { channelEnvelope } from "./envelope.js";

function change<Type extends string, const State extends string>(type: Type, meaning: string, ...states: State[]) {
  const state = z.enum(states).describe("The new state, by its name in Annex G of TS 102 361-1");
  return z.object({ type: z.literal(type), ...channelEnvelope, state }).describe(meaning);
}

export const channelStateEvents = [
  change(
    "channel.sync",
    "DMR is heard, with a wanted colour code (my system) or another (unknown system)",
    "In_Sync_My_System",
    "In_Sync_Unknown_System",
  ),
  change("channel.idle", "The slot carries no call", "Not_in_Call", "Channel_Hangtime"),
  change("channel.busy", "The slot carries voice or data", "Others_Call"),
  change("channel.hangtime", "A repeater keeps the slot for the parties of the last call", "Call_Hangtime"),
  change("channel.lost", "Nothing is heard any more", "Out_of_Sync"),
] as const;

export type ChannelStateEvent = z.infer<(typeof channelStateEvents)[number]>;
