/** Which calls are followed, and which of two wins. */
import type { FollowRules } from "../../config/follow.js";
import type { Tuner } from "./state.js";

export interface CallTraits {
  destination: number | null;
  group: boolean | null;
  emergency: boolean;
  /** A grant does not say. */
  encrypted?: boolean;
}

/** Of a frequency that is only being tried for a channel number. Any real call outranks it. */
export const TRIAL_PRIORITY = -1;

/** Null if the call is not to be followed. An unlisted talkgroup and a private call have 0. */
export function priorityOf(
  rules: FollowRules,
  { destination, group, emergency, encrypted }: CallTraits,
): number | null {
  const positionIn = (list: readonly number[]): number =>
    destination === null || group === false ? -1 : list.indexOf(destination);
  if (encrypted && rules.skipEncrypted) return null;
  if (positionIn(rules.lockout) >= 0 || (rules.hold.length > 0 && positionIn(rules.hold) < 0)) return null;
  if (emergency) return rules.priority.length + 1;
  const position = positionIn(rules.priority);
  return position < 0 ? 0 : rules.priority.length - position;
}

/** What a grant must exceed to take the tuner away. */
export const priorityInHand = ({ conversations }: Tuner): number =>
  Math.max(-Infinity, ...conversations.map(({ priority }) => priority));
