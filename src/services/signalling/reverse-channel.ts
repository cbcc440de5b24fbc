import type { Report } from "../../events/envelope.js";
import type { ReverseChannelEvent } from "../../events/signalling.js";
import { type ReverseChannelCommand, slotOf } from "../../link/signals.js";

/** By their four-bit code. */
const COMMANDS = ["power-up", "power-down", "highest-power", "lowest-power", "cease-order", "cease-request"];

export function reverseChannelEvent(signal: ReverseChannelCommand): Report<ReverseChannelEvent> {
  const { time, lane, colourCode, command, standalone } = signal;
  const name = COMMANDS[command] ?? null;
  return { type: "reverse-channel", streamTime: time, slot: slotOf(lane), colourCode, command, name, standalone };
}
