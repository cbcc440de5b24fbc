/** Says why a site's calls are being missed, and what to change. Each warning is given once. */
import { formatHertz } from "../../common/hertz.js";
import type { Reducer } from "../../dmr/reducer.js";
import { isRestored, isSameCarrier, plannedFrequency, type SitePlan } from "../../dmr/trunking/index.js";
import type { Unstamped } from "../../events/envelope.js";
import type { GrantEvent } from "../../events/trunking.js";
import type { Decision } from "./policy.js";
import type { Miss } from "./state.js";
import { LIKELY_TRIES, lastSeen, missesOn } from "./trials.js";

/** Learning has had its chance after this many grants of an unmapped channel number. */
const UNMAPPED_GRANTS = 3;
/** Beyond this many, no further subject is counted or warned of. */
const MAX_SUBJECTS = 1024;

interface Warning {
  subject: string;
  message: string;
  /** It is given when its subject comes up for this time. */
  occurrence: number;
}

interface WarningState {
  counts: ReadonlyMap<string, number>;
  lastMiss: Miss | undefined;
}

const channelName = (channel: number, siteName?: string): string =>
  `Channel ${channel}${siteName === undefined ? "" : ` of "${siteName}"`}`;

function ofGrant({ follow, trunking }: Decision, event: Unstamped<GrantEvent>): Warning[] {
  const { grantId, service, status, siteName, frequency, channelNumber, trafficFrequency, observedFrequency } = event;
  const isLive = trunking.grants.some(({ id }) => id === grantId);
  if (!isLive || service === "data" || frequency === null) return [];
  const site = JSON.stringify([siteName, event.system, event.network, event.site]);
  const channel = channelName(channelNumber, siteName);
  const seen = lastSeen(follow, trunking, frequency, channelNumber);
  if (trafficFrequency === null) {
    const message =
      `${channel}, granted on ${formatHertz(frequency)}, has no known frequency yet, so its calls are missed. ` +
      'Add it under "trunking", or list the site\'s frequencies under "channels" to have it learned.';
    return seen?.carrier
      ? []
      : [{ subject: `unmapped ${site} ${channelNumber}`, message, occurrence: UNMAPPED_GRANTS }];
  }
  const planned = formatHertz(trafficFrequency);
  const isConfirmed = seen && !isRestored(seen) && isSameCarrier(seen.carrier, observedFrequency ?? null);
  if (observedFrequency && isConfirmed && event.mappedBy === "config") {
    const heard = formatHertz(observedFrequency);
    const message = `${channel} is heard on ${heard}, but the plan says ${planned}. Correct it under "trunking".`;
    return [{ subject: `wrong ${site} ${channelNumber}`, message, occurrence: 1 }];
  }
  if (status !== "outside-band" || follow.tuners.length > 0) return [];
  const message = `${channel} is on ${planned}, outside the band, so its calls are missed. Set "follow: true" on a tuner.`;
  return [{ subject: `outside ${site}`, message, occurrence: 1 }];
}

function ofMiss({ follow, trunking }: Decision, plans: readonly SitePlan[], { channel, frequency }: Miss): Warning[] {
  const plan = plans.find((each) => plannedFrequency(each, channel) === frequency);
  const wasHeard = trunking.observations.some(
    (each) => each.channel === channel && isSameCarrier(each.carrier, frequency),
  );
  if (!plan || wasHeard || missesOn(follow, channel, frequency) < LIKELY_TRIES) return [];
  const subject = `${channelName(channel, plan.name)} is not heard on ${formatHertz(frequency)}`;
  const message = `${subject}, so the site's other frequencies are being tried. Check the plan under "trunking".`;
  return [{ subject, message, occurrence: 1 }];
}

export function planWarnings(plans: readonly SitePlan[]): Reducer<WarningState, string, Decision> {
  return {
    initial: { counts: new Map(), lastMiss: undefined },
    step(state, decision) {
      const lastMiss = decision.follow.misses.at(-1);
      const warnings = [
        ...decision.batch.events.flatMap((event) => (event.type === "grant" ? ofGrant(decision, event) : [])),
        ...(lastMiss && lastMiss !== state.lastMiss ? ofMiss(decision, plans, lastMiss) : []),
      ];
      if (warnings.length === 0 || state.counts.size >= MAX_SUBJECTS) return { state: { ...state, lastMiss } };
      const counts = new Map(state.counts);
      const outputs: string[] = [];
      for (const { subject, message, occurrence } of warnings) {
        counts.set(subject, (counts.get(subject) ?? 0) + 1);
        if (counts.get(subject) === occurrence) outputs.push(message);
      }
      return { state: { counts, lastMiss }, outputs };
    },
  };
}
