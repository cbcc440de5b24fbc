/** A search of a log. Its keys are those of the history's routes, and mean the same where the page filters by itself. */
import type { EventOf } from "../../client/protocol.js";
import type { Query } from "./api.js";
import { element } from "./dom.js";
import type { Parties } from "./format.js";

export type Entry = EventOf<"call.end" | "message" | "position" | "csbk">;

const ADDRESS: Partial<HTMLInputElement> = { type: "number", min: "0", max: String(0xffffff), inputMode: "numeric" };

const FIELDS: [name: string, label: string, input: Partial<HTMLInputElement>][] = [
  ["text", "Text or name", { type: "search", maxLength: 100 }],
  ["talkgroup", "Talkgroup", ADDRESS],
  ["radio", "Radio", ADDRESS],
  ["channel", "Channel", { type: "text" }],
  ["from", "From", { type: "datetime-local" }],
  ["to", "Until", { type: "datetime-local" }],
];

export function searchForm(): HTMLFormElement {
  const labels = FIELDS.map(([name, label, properties]) => {
    const input = element("input", { name, autocomplete: "off", ...properties });
    if (name === "channel") input.setAttribute("list", "channel-names");
    return element("label", `field-${name}`, label, input);
  });
  const buttons = [element("button", "primary", "Search"), element("button", { type: "reset" }, "Clear")];
  return element("form", { className: "search", role: "search" }, ...labels, element("div", "buttons", ...buttons));
}

/** Times are typed as local ones. */
export function queryOf(form: HTMLFormElement): Query {
  const given = [...form.querySelectorAll("input")].filter(({ value }) => value.trim() !== "");
  const read = ({ type, value }: HTMLInputElement): string =>
    type === "datetime-local" ? new Date(value).toISOString() : String(type === "number" ? +value : value.trim());
  return Object.fromEntries(given.map((input) => [input.name, read(input)]));
}

/** A control block has its addresses in its grant or among its fields. */
export function partiesOf(entry: Entry): Parties {
  if (entry.type !== "csbk") return entry;
  const { source, destination, group } = (entry.grants?.length === 1 ? entry.grants[0] : entry.fields) as Parties;
  return { ...entry, source, destination, group };
}

export function isFound(entry: Entry, { text, talkgroup, radio, channel, from, to }: Query): boolean {
  const { source, destination, group, alias, sourceName, destinationName } = partiesOf(entry);
  const words = [alias, sourceName, destinationName, "text" in entry && entry.text, "name" in entry && entry.name];
  return (
    (!text || words.some((each) => (each || "").toLowerCase().includes(text.toLowerCase()))) &&
    (!talkgroup || (group !== false && destination === +talkgroup)) &&
    (!radio || source === +radio || (group !== true && destination === +radio)) &&
    (!channel || entry.channel === channel) &&
    (!from || entry.time >= from) &&
    (!to || entry.time < to)
  );
}
