/** Reads an sdrtrunk playlist, and the names of its aliases. */
import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { type Entry, type ListContent, WrongFile } from "./entry.js";

export const looksLikeXml = (text: string): boolean => /^\s*<([?!]|[a-z][\w:.-]*[\s/>])/i.test(text);

export const childrenOf = (parent: XmlElement | undefined, name?: string): XmlElement[] =>
  (parent?.children ?? []).filter(
    (child): child is XmlElement => child instanceof XmlElement && (name === undefined || child.name === name),
  );

/** Older files write `xsi:type`, with any prefix. */
export const typeOf = (element: XmlElement | undefined): string =>
  Object.entries(element?.attributes ?? {}).find(([name]) => /^(\w+:)?type$/.test(name))?.[1] ?? "";

export const decoderOf = (channel: XmlElement): XmlElement | undefined =>
  childrenOf(channel, "decode_configuration")[0];
export const isDmrChannel = (channel: XmlElement): boolean => /^decodeConfigDMR$/i.test(typeOf(decoderOf(channel)));
/** Whether the channel starts with the program. */
export const isEnabled = ({ attributes }: XmlElement): boolean => attributes.enabled === "true";

/** Returns the `playlist` element. Throws for any other markup. */
export function parsePlaylist(text: string): XmlElement {
  const root = /<([a-z][\w:.-]*)/i.exec(text.slice(0, 4096).replace(/<!--.*?-->/gs, ""))?.[1] ?? "";
  if (root !== "playlist") {
    const isPage = /<(!doctype html|html|head|body|p|div|table|h1)\b/i.test(text.slice(0, 4096));
    throw new WrongFile(
      isPage || !root
        ? "is a web page. Download the file itself, or copy the page's table into a text file."
        : `is XML that begins with <${root.slice(0, 40)}>, not an sdrtrunk playlist.`,
    );
  }
  const blank = /^\s*/.exec(text)?.[0] ?? "";
  try {
    return parseXml(text.slice(blank.length)).root as XmlElement;
  } catch (cause) {
    // The parser's message goes on to quote the file, which may hold passwords.
    const { message, line } = cause as Error & { line?: number };
    const where = line ? ` at line ${line + blank.split("\n").length - 1}` : "";
    throw new WrongFile(`is an sdrtrunk playlist with an error${where}: ${message.replace(/ \(line .*/s, "")}.`);
  }
}

/** An alias also has ids that are settings, such as its priority. Those give no entry. */
export function entriesOfAlias(alias: XmlElement): Entry[] {
  const { name = "", list = "" } = alias.attributes;
  return childrenOf(alias, "id").flatMap((element): Entry[] => {
    const [, subject, isRange] = /^(talkgroup|radio)(Range)?$/.exec(typeOf(element)) ?? [];
    if (!subject) return [];
    const { protocol, value = "", min, max } = element.attributes;
    const kind = protocol?.toUpperCase() !== "DMR" ? "other" : subject === "radio" ? "radios" : "talkgroups";
    return [{ id: isRange ? `${min}-${max}` : value, name, kind, system: list }];
  });
}

export const aliasListsOf = (channels: readonly XmlElement[]): Set<string | undefined> =>
  new Set(channels.flatMap((channel) => childrenOf(channel, "alias_list_name").map(({ text }) => text.trim())));

/** A later entry wins, so the alias lists of DMR channels come last, and of those the enabled channels'. */
export function readPlaylist(text: string): ListContent {
  const playlist = parsePlaylist(text);
  const channels = childrenOf(playlist, "channel").filter(isDmrChannel);
  const [used, enabled] = [channels, channels.filter(isEnabled)].map(aliasListsOf);
  const rank = ({ system }: Entry): number => Number(used.has(system)) + Number(enabled.has(system));
  const entries = childrenOf(playlist, "alias")
    .flatMap(entriesOfAlias)
    .sort((a, b) => rank(a) - rank(b));
  return { format: "an sdrtrunk playlist", isMixed: true, entries };
}
