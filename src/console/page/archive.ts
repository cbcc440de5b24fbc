/** Where a log's entries come from. */
import type { DibitClient } from "../../client/client.js";
import type { Api, Query } from "./api.js";
import { type Entry, isFound } from "./search.js";

export interface Page<Item> {
  /** Newest first. */
  items: Item[];
  next: string | null;
}

export interface Archive<Item> {
  /** The route that exports it, if it is in the history. */
  route?: string;
  search(query: Query, before?: string): Promise<Page<Item>>;
  follow(listener: (item: Item) => void): void;
}

export const PAGE_LENGTH = 50;

/** As many as the daemon retains of one type. */
export const MOST_RETAINED = 5000;

function onEach<Item extends Entry>(client: DibitClient, type: string, listener: (item: Item) => void): void {
  client.on("event", (event) => event.type === type && listener(event as Item));
}

export function storedArchive<Item extends Entry>(
  api: Api,
  client: DibitClient,
  type: Item["type"],
  route: string,
): Archive<Item> {
  return {
    route,
    search: (query, before) => api.get(route, { ...query, limit: String(PAGE_LENGTH), ...(before && { before }) }),
    follow: (listener) => onEach(client, type, listener),
  };
}

/** What the daemon still has in memory, for events that no history keeps. */
export function retainedArchive<Item extends Entry>(api: Api, type: Item["type"]): Archive<Item> {
  const client = api.connect({ events: [type], since: 0 });
  const items: Item[] = [];
  // The main connection reports the same faults.
  client.on("status", () => {});
  onEach<Item>(client, type, (item) => {
    if (items.push(item) > MOST_RETAINED) items.shift();
  });
  return {
    async search(query) {
      return { items: items.filter((item) => isFound(item, query)).reverse(), next: null };
    },
    follow: (listener) => onEach(client, type, listener),
  };
}
