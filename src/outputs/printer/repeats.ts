import type { DibitEvent } from "../../events/index.js";
import type { CsbkEvent } from "../../events/signalling.js";

/** In seconds on the sample clock. A tuner that follows is away from its control channel for less than this. */
const MEMORY_SECONDS = 60;
/** Beyond this many, the one that was heard longest ago is forgotten. */
const MAX_REMEMBERED = 4096;

/** What a trunked site broadcasts again and again, by CSBK name. */
const BROADCAST = /aloha|bcast|status|neighbours|update$/i;

function contentOf({ channel, name, payload, continuation = "" }: CsbkEvent): string {
  // Alohas differ in their back-off number. The `site` event reports any change that matters.
  return `${channel} ${/aloha/i.test(name ?? "") ? name : payload + continuation}`;
}

/** Returns a test that is true for a site's broadcast that its channel has sent within the last minute. */
export function repeatTest(): (event: DibitEvent) => boolean {
  const lastHeard = new Map<string, number>();
  return (event) => {
    if (event.type !== "csbk" || !BROADCAST.test(event.name ?? "")) return false;
    const content = contentOf(event);
    const isRepeat = Math.abs(event.streamTime - (lastHeard.get(content) ?? -Infinity)) < MEMORY_SECONDS;
    lastHeard.delete(content);
    lastHeard.set(content, event.streamTime);
    if (lastHeard.size > MAX_REMEMBERED) lastHeard.delete(lastHeard.keys().next().value as string);
    return isRepeat;
  };
}
