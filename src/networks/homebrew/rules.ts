import type { Parties } from "../../dmr/network/network-burst.js";
import type { Slot } from "../../dmr/signals.js";
import type { HomebrewSettings } from "./schema.js";

export type Direction = "to-network" | "from-network";

export type Traffic = Parties & { slot: Slot };

/** Without rules everything crosses, and otherwise what any one of them admits. */
export function crosses(
  rules: HomebrewSettings["rules"],
  direction: Direction,
  { slot, destination, group }: Traffic,
): boolean {
  return (
    rules?.some(({ talkgroups, ...rule }) => {
      if ((rule.slot ?? slot) !== slot || (rule.direction !== "both" && rule.direction !== direction)) return false;
      if (!group) return rule.private ?? !talkgroups;
      return talkgroups?.some(([from, to]) => from <= destination && destination <= to) ?? !rule.private;
    }) ?? true
  );
}

export function describeRefusal(direction: Direction, { slot, destination, group }: Traffic): string {
  const traffic = `${group ? "talkgroup" : "private traffic for"} ${destination} in slot ${slot}`;
  const side = direction === "to-network" ? "network" : "air";
  return `No rule lets ${traffic} go to the ${side}. Only the first such case is logged.`;
}
