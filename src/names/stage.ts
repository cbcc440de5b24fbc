import { type MonoTypeOperatorFunction, type Observable, withLatestFrom } from "rxjs";
import type { DibitEvent } from "../events/index.js";
import type { ListKind } from "./entry.js";
import type { NameIndex } from "./name-index.js";

export type NameLists = Record<ListKind, Pick<NameIndex, "get">>;

type Addresses = { [Key in "source" | "destination" | "group"]?: unknown };

/** A CSBK has its addresses in `fields`. For a grant, use `grants`, which also says whether the call is to a group. */
function addressesOf(event: DibitEvent): Addresses {
  if (event.type !== "csbk") return event as Addresses;
  return event.grants?.length === 1 ? event.grants[0] : event.fields;
}

export function withNames(event: DibitEvent, { radios, talkgroups }: NameLists): DibitEvent {
  const { source, destination, group } = addressesOf(event);
  const sourceName = typeof source === "number" && radios.get(source);
  // Radios and talkgroups share one range of numbers, so a destination of unknown kind gets no name.
  const isKnown = typeof destination === "number" && typeof group === "boolean";
  const destinationName = isKnown && (group ? talkgroups : radios).get(destination);
  if (!sourceName && !destinationName) return event;
  return { ...event, ...(sourceName && { sourceName }), ...(destinationName && { destinationName }) };
}

/** Adds `sourceName` and `destinationName` from the latest lists. The first must come on subscription. */
export function addNames(lists: Observable<NameLists>): MonoTypeOperatorFunction<DibitEvent> {
  return (events) => events.pipe(withLatestFrom(lists, withNames));
}
