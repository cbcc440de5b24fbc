import type { Report } from "../../events/envelope.js";
import type { ReverseChannelEvent } from "../../events/signalling.js";
import type { REVERSE_CHANNEL_COMMANDS } from "../../events/transmit-requests.js";
import { type ReverseChannelCommand, slotOf } from "../../link/signals.js";

/** By their four-bit code. The type holds them to the names in a request, whose module would load zod. */
const COMMANDS: typeof REVERSE_CHANNEL_COMMANDS = [
  "power-up",
  "power-down",
  "highest-power",
  "lowest-power",
  "cease-order",
  "cease-request",
];

export function reverseChannelEvent(signal: ReverseChannelCommand): Report<ReverseChannelEvent> {
  const { time, lane, colourCode, command, standalone } = signal;
  const name = COMMANDS[command] ?? null;
  return { type: "reverse-channel", streamTime: time, slot: slotOf(lane), colourCode, command, name, standalone };
}
