/** Matches traffic against an alert's conditions, all of which must hold. */
import { printable } from "../common/printable.js";
import type { AlertEvent } from "../events/alerts.js";
import type { DibitEvent } from "../events/index.js";
import type { AlertRule } from "./schema.js";

type Parties = Pick<AlertEvent, "source" | "destination" | "group" | "sourceName" | "destinationName">;

/** What the events that can raise an alert have in common. */
export interface Traffic extends Parties, Pick<AlertEvent, "seq" | "time" | "slot" | "callId"> {
  cause: "call" | "emergency" | "message";
  channel: string;
  text?: string;
  alias?: string;
}

const addressIn = (field: unknown): number | null => (typeof field === "number" ? field : null);

/** A grant counts as its call, which may be outside the band. Other sites send only a call's end. */
export function trafficOf(event: DibitEvent): Traffic | null {
  switch (event.type) {
    case "call.start":
    case "call.update":
    case "call.end":
      return { ...event, cause: event.emergency ? "emergency" : "call" };
    case "grant":
      if (event.service === "data" && !event.emergency) return null;
      return {
        ...event,
        cause: event.emergency ? "emergency" : "call",
        ...(event.trafficChannel !== null && { channel: event.trafficChannel }),
        slot: event.trafficSlot,
      };
    case "message":
      return { ...event, cause: "message" };
    case "csbk": {
      const { name, fields } = event;
      if (name !== "Emergency_Alarm" && !(name === "C_RAND" && fields.emergency)) return null;
      const group = fields.group === true || fields.serviceKind === "group-voice";
      const [source, destination] = [fields.source, fields.destination].map(addressIn);
      return { ...event, cause: "emergency", source, destination, group };
    }
    default:
      return null;
  }
}

/** These scripts put no spaces between words. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;
const WORD_CHARACTER = /[\p{L}\p{N}\p{M}]/u;

const fold = (text: string): string => text.normalize("NFKC").toLowerCase().replace(/\s+/g, " ");
const joins = (...pair: string[]): boolean => pair.every((each) => WORD_CHARACTER.test(each) && !UNSPACED.test(each));

/** As a whole word or phrase, in any case: "fire" is in "Fire!" but not in "firewall". */
function hasWord(text: string, word: string): boolean {
  const [haystack, needle] = [fold(text), fold(word)];
  const isBoundary = (at: number): boolean => !joins(haystack.charAt(at - 1), haystack.charAt(at));
  for (let at = haystack.indexOf(needle); at >= 0; at = haystack.indexOf(needle, at + 1)) {
    if (isBoundary(at) && isBoundary(at + needle.length)) return true;
  }
  return false;
}

export const includesChannel = (names: readonly string[], channel: string): boolean =>
  names.some((each) => fold(each) === fold(channel));

export function matchesRule(rule: AlertRule, traffic: Traffic): boolean {
  const { emergency, talkgroups, radios, words, channels } = rule;
  const { cause, source, destination, group, channel, text = "" } = traffic;
  return [
    !emergency || cause === "emergency",
    !talkgroups || (group && talkgroups.some((each) => each === destination)),
    !radios || radios.some((each) => each === source),
    !words || words.some((word) => hasWord(text, word)),
    !channels || includesChannel(channels, channel),
  ].every(Boolean);
}

const NOUNS = { call: "Call", emergency: "Emergency", message: "Text" };

const party = (address?: number | null, name?: string): string =>
  name ? `${name} (${address})` : String(address ?? "unknown");

export function summaryOf(traffic: Traffic): string {
  const { cause, source, sourceName, alias, destination, destinationName, group, channel, text } = traffic;
  const to = `${group && !destinationName ? "TG " : ""}${party(destination, destinationName)}`;
  const line = `${NOUNS[cause]} from ${party(source, sourceName ?? alias)} to ${to} on ${channel}`;
  return printable(text === undefined ? line : `${line}: ${text}`);
}
