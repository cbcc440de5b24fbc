/** The types of the events, for programs that read dibit's WebSocket or its JSON Lines. */
import type { DibitEvent } from "./events/index.js";

export type { DibitEvent };

/** One kind of event: `EventOf<"call.end">`. */
export type EventOf<Type extends DibitEvent["type"]> = DibitEvent & { type: Type };
