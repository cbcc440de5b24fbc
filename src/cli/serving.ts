import type { Source } from "../daemon/messages.js";
import type { ListedChannel } from "../outputs/websocket/settings.js";
import type { AudioFlags } from "./audio.js";
import type { PrintFlags } from "./printing.js";

export interface ServeFlags extends PrintFlags, AudioFlags {
  logLevel: string;
}

export function listChannels(sources: readonly Source[]): ListedChannel[] {
  return sources.flatMap((source) =>
    source.channels.map(({ name, frequency }) => ({ name, frequency, source: source.name })),
  );
}
