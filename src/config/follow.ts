/** The `follow` key of a tuner, which lets dibit retune it. */

import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { address } from "../events/envelope.js";
import type { ConfigError } from "../schema/errors.js";
import { listOf, mappingOf } from "../schema/unchecked.js";
import { expandSwitch, flag, measure, switchable } from "../schema/values.js";
import { chooseCenter } from "../sdr/band.js";

const talkgroups = z.array(address).max(4096).default([]);

const rules = z
  .strictObject({
    /** Highest first. */
    priority: talkgroups,
    /** If not empty, nothing else is followed. */
    hold: talkgroups,
    lockout: talkgroups,
    skipEncrypted: flag.default(false),
    /** Seconds to wait for a reply. By default the repeater's own hang time. */
    hangTime: measure("s", z.number().min(0).max(60)).optional(),
  })
  .superRefine(({ priority, hold, lockout }, context) => {
    for (const [n, talkgroup] of lockout.entries()) {
      const other = hold.includes(talkgroup) ? "hold" : priority.includes(talkgroup) ? "priority" : null;
      if (other) context.addIssue({ code: "custom", path: ["lockout", n], message: `This is also in "${other}".` });
    }
  });

export const follow = switchable(rules);

export type FollowRules = z.infer<typeof rules>;

export interface FollowPlan {
  rules: FollowRules;
  /** The source's `center`, if it is given. */
  homeCenter: number | null;
}

/** Hz. A tuner that has no channels of its own is opened here, which every tuner reaches. */
const STANDBY_CENTER = 450e6;

/** Where to open a tuner that follows. Its channels need not fit in one band. */
export function firstCenter(frequencies: readonly number[], rate: number): number {
  if (frequencies.length === 0) return STANDBY_CENTER;
  return chooseCenter(frequencies, rate) ?? chooseCenter(frequencies.slice(0, 1), rate) ?? frequencies[0];
}

/** A tuner with plain `follow: true` takes the rules of the first that has any, so that they are written once. */
export function withSharedRules<Source extends { follow?: FollowPlan }>(sources: readonly Source[]): Source[] {
  const hasRules = ({ follow }: Source): boolean => !!follow && !isDeepStrictEqual(follow.rules, rules.parse({}));
  const shared = sources.find(hasRules)?.follow?.rules;
  return sources.map((source) =>
    shared && source.follow && !hasRules(source) ? { ...source, follow: { ...source.follow, rules: shared } } : source,
  );
}

/** Tuners with neither channels nor a centre are spares, and need something to tell them where the site is. */
export function spareTunerErrors({ sources, trunking }: Record<string, unknown>): ConfigError[] {
  const entries = listOf(sources).map(mappingOf);
  const isSpare = ({ follow, center, channels }: Record<string, unknown>): boolean =>
    !!expandSwitch(follow) && center === undefined && listOf(channels).length === 0;
  const namesCarriers = ({ control, channels }: Record<string, unknown>): boolean => !!(control ?? channels);
  if (entries.length === 0 || !entries.every(isSpare) || listOf(trunking).map(mappingOf).some(namesCarriers)) return [];
  const message = 'This tuner has nothing to follow. List the control channel under "channels".';
  return [{ path: ["sources", 0], message }];
}
