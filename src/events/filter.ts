import type { DibitEvent } from "./index.js";

export type EventType = DibitEvent["type"];

/** These come many times a second. They are left out unless asked for, and not even made while nobody asks. */
export const ON_REQUEST = ["voice", "burst", "spectrum"] as const satisfies EventType[];

/** Types and patterns (`call.*`, `*`). Without a list, all but the events on request are taken. */
export type EventList = readonly string[] | undefined;

const FIELDS = ["channel", "slot", "colourCode", "source", "destination"] as const;

/** What a filter looks at. */
export type Subject = { type: string } & { [Field in (typeof FIELDS)[number]]?: unknown };

/** An event must match one value in every list that is given. */
export type EventFilter = { events?: EventList } & { [Field in (typeof FIELDS)[number]]?: readonly unknown[] };

export function takesType(list: EventList, type: string): boolean {
  if (!list) return !ON_REQUEST.some((rare) => rare === type);
  return list.some((entry) => (entry.endsWith("*") ? type.startsWith(entry.slice(0, -1)) : type === entry));
}

/** A source's health and spectrum concern all its listeners, so only the list of events can leave it out. */
export function matches(filter: EventFilter, subject: Subject): boolean {
  if (!takesType(filter.events, subject.type)) return false;
  const ofSource = subject.type.startsWith("source.") || subject.type === "spectrum";
  return ofSource || FIELDS.every((field) => filter[field]?.includes(subject[field]) ?? true);
}

export function splitList(text: string): string[] {
  return text
    .split(",")
    .map((entry) => entry.trim())
    .filter(Boolean);
}
