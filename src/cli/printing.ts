import { DibitError } from "../common/errors.js";
import type { Source } from "../daemon/messages.js";
import { type EventList, type EventType, includesEventType } from "../events/filter.js";
import type { Layout } from "../outputs/printer/human.js";
import { Printer } from "../outputs/printer/printer.js";
import { warn } from "./warn.js";

export interface PrintFlags {
  json?: boolean;
  events?: string[];
}

/** A list of only these is valid without a look at the schemas, which are slow to load. */
const COMMON_EVENTS: EventType[] = ["call.start", "call.end", "voice", "burst", "csbk", "data", "message", "position"];

const LONGEST_DISCOVERED_NAME = "439.41875MHz";

async function checkEvents(list: EventList = []): Promise<void> {
  for (const entry of list) {
    if (COMMON_EVENTS.some((type) => includesEventType([entry], type))) continue;
    const error = (await import("../events/event-types.js")).eventListError(entry);
    if (error) throw new DibitError("bad-events", `--events: ${error}`);
  }
}

/** A reader that leaves early, as `head` does, is not an error. */
export function reportBrokenOutput(error: NodeJS.ErrnoException): void {
  if (error.code === "EPIPE") return;
  warn(`Cannot write to standard output: ${error.message}`);
  process.exitCode = 1;
}

/** The output that prints events on standard output. */
export async function createPrinter(
  { json, events }: PrintFlags,
  view: { sources: readonly Source[]; networks?: readonly { name: string }[]; clock: Layout["clock"] },
  onWriteError: (error: NodeJS.ErrnoException) => void,
): Promise<Printer> {
  await checkEvents(events);
  const names = [...view.sources.flatMap((source) => [source, ...source.channels]), ...(view.networks ?? [])];
  const nameWidth = names.reduce(
    (width, { name }) => Math.max(width, name.length),
    view.sources.some(({ discover }) => discover) ? LONGEST_DISCOVERED_NAME.length : 0,
  );
  return new Printer(process.stdout, {
    events,
    layout: json ? "json" : { clock: view.clock, nameWidth },
    onWriteError,
  });
}
