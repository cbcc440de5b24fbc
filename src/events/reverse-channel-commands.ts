/** By their four-bit code. They stand apart from the schemas, so that a receiver need not load zod. */
export const REVERSE_CHANNEL_COMMANDS = [
  "power-up",
  "power-down",
  "highest-power",
  "lowest-power",
  "cease-order",
  "cease-request",
] as const;
