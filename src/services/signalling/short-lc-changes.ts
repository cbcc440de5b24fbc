/** A short LC comes eight times a second, and several kinds may take turns. Only a change in one is news. */
import { toHex } from "../../common/bits.js";
import type { Report } from "../../events/envelope.js";
import type { ShortLcEvent } from "../../events/signalling.js";
import { uint } from "../../link/layout.js";
import type { ShortLinkControl } from "../../link/signals.js";
import { readShortLc, type ShortLc, shortOpcode } from "./short-lc.js";

/** The last of each opcode. */
export type ShortLcMemory = Partial<Record<number, { content: number; time: number; repeated: boolean }>>;

export interface ShortLcNews {
  memory: ShortLcMemory;
  event?: Report<ShortLcEvent>;
  /** Given at its second hearing: a CRC-8 is too weak to identify a site by one. */
  confirmed?: ShortLc | null;
}

/** An unknown opcode may hold a counter, and would then always seem to have changed. */
const UNKNOWN_INTERVAL_SECONDS = 10;

const SYSTEM_PARAMETER_OPCODES = [2, 3];
const whole = uint(0, 28);
const beforeSlotCounter = uint(0, 19);

export function shortLcNews(memory: ShortLcMemory, { payload, time, colourCode }: ShortLinkControl): ShortLcNews {
  const opcode = shortOpcode.read(payload);
  const content = (SYSTEM_PARAMETER_OPCODES.includes(opcode) ? beforeSlotCounter : whole).read(payload);
  const last = memory[opcode];
  if (last?.content === content) {
    if (last.repeated) return { memory };
    return { memory: { ...memory, [opcode]: { ...last, repeated: true } }, confirmed: readShortLc(payload) };
  }
  const message = readShortLc(payload);
  if (message === null && last && time - last.time < UNKNOWN_INTERVAL_SECONDS) return { memory };
  return {
    memory: { ...memory, [opcode]: { content, time, repeated: false } },
    event: {
      type: "short-lc",
      streamTime: time,
      slot: null,
      colourCode,
      opcode,
      name: message?.name ?? null,
      payload: toHex(payload),
      fields: message?.fields ?? {},
    },
  };
}
