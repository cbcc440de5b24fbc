/** Reads what a playlist's aliases say besides names: which talkgroups come first, are muted, or are recorded. */
import type { XmlElement } from "@rgrove/parse-xml";
import { parseAddress, parseRange } from "../names/cells.js";
import { aliasListsOf, childrenOf, entriesOfAlias, typeOf } from "../names/playlist.js";
import type { Context, Listening } from "./setup.js";
import { quoted } from "./values.js";

/** Otherwise 1 is the highest priority. */
const DO_NOT_MONITOR = -1;
const DEFAULT_PRIORITY = 100;
/** dibit lists talkgroups one by one, so a wider range is left out. */
const MAX_RANGE = 256;

interface Settings {
  priority: number;
  /** Recorded or streamed, which sdrtrunk does even for a call that it does not play. */
  isKept: boolean;
}

const idOf = (alias: XmlElement, type: string): XmlElement | undefined =>
  childrenOf(alias, "id").find((id) => typeOf(id) === type);

const settingsOf = (alias: XmlElement): Settings => ({
  priority: Number(idOf(alias, "priority")?.attributes.priority) || DEFAULT_PRIORITY,
  isKept: ["record", "broadcastChannel"].some((type) => idOf(alias, type)),
});

/** A talkgroup's own alias wins over a range. */
function settingsByTalkgroup(aliases: readonly XmlElement[], { omit }: Context): Map<number, Settings> {
  const [ranged, own] = [new Map<number, Settings>(), new Map<number, Settings>()];
  for (const alias of aliases) {
    const settings = settingsOf(alias);
    const isRanked = settings.priority !== DEFAULT_PRIORITY;
    for (const { id, kind, name } of entriesOfAlias(alias)) {
      const [address, range] = [parseAddress(id), parseRange(id)];
      if (kind === "radios" && isRanked) omit("The priorities of radios are left out. dibit ranks only talkgroups.");
      if (kind !== "talkgroups") continue;
      if (address !== null) own.set(address, settings);
      else if (range && range.last - range.first < MAX_RANGE) {
        for (let each = range.first; each <= range.last; each++) ranged.set(each, settings);
      } else if (range && isRanked) {
        omit(`The priority of ${quoted(name)} is left out: its range is too wide. See "hold" under "follow".`);
      }
    }
  }
  return new Map([...ranged, ...own]);
}

/** Only the alias lists of `channels` count, if they name any. */
export function readListening(playlist: XmlElement, channels: readonly XmlElement[], context: Context): Listening {
  const lists = aliasListsOf(channels);
  const aliases = childrenOf(playlist, "alias")
    .filter(({ attributes }) => lists.size === 0 || lists.has(attributes.list))
    .filter((alias) => entriesOfAlias(alias).some(({ kind }) => kind !== "other"));
  const settings = [...settingsByTalkgroup(aliases, context)].sort(
    ([a, x], [b, y]) => x.priority - y.priority || a - b,
  );
  const where = (test: (each: Settings) => boolean): number[] =>
    settings.flatMap(([talkgroup, each]) => (test(each) ? [talkgroup] : []));
  return {
    priority: where(({ priority }) => priority > 0 && priority < DEFAULT_PRIORITY),
    mute: where(({ priority }) => priority === DO_NOT_MONITOR),
    lockout: where(({ priority, isKept }) => priority === DO_NOT_MONITOR && !isKept),
    records: aliases.some((alias) => idOf(alias, "record")),
  };
}
