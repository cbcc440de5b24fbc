/** Visits a tuner's channels band by band, to hunt for a control channel or to scan for conventional calls. */
import { tuneTo } from "./retune.js";
import {
  type Context,
  carriersOf,
  type FollowState,
  includesCarrier,
  isDecodedElsewhere,
  otherTuners,
  plansWith,
  type Tuner,
} from "./state.js";
import { groupIntoBands } from "./tuning.js";

/** A handheld sends a sync word only every 360 ms. */
const QUIET_VISIT_SECONDS = 0.5;
/** Long enough for a late entry to be identified, and for a site to identify itself. */
const ACTIVE_VISIT_SECONDS = 1.5;
/** With the listed channels silent for this long, the control channel may have moved to any carrier of its site. */
const WIDEN_SECONDS = 3;

/** A tuner with no channels stands in for one that is lost. */
function listedFor({ tuners }: FollowState, { listed }: Tuner): number[] {
  const channels = listed.length > 0 ? listed : tuners.flatMap((other) => (other.open ? [] : other.listed));
  return channels.map(({ frequency }) => frequency);
}

function frequenciesToSearch(state: FollowState, context: Context, tuner: Tuner): number[] {
  const listed = listedFor(state, tuner);
  const isWide = tuner.now - tuner.search.lastHeardAt >= WIDEN_SECONDS;
  // If no tuner lists a channel, the plans say where the control channels are.
  const isUnlisted = tuner.homeCenter === null && context.trunking.sources.every(({ name }) => isBare(state, name));
  const plans = isUnlisted ? context.plans : plansWith(context, listed);
  const planned = plans.flatMap((plan) =>
    isWide || (isUnlisted && !plan.control) ? carriersOf(plan) : (plan.control ?? []),
  );
  const watched = otherTuners(state, tuner).flatMap(({ control }) => control?.frequency ?? []);
  const taken = [...watched, ...plansWith(context, watched).flatMap(carriersOf)];
  return [...listed, ...planned].filter(
    (each) => !includesCarrier(taken, each) && !isDecodedElsewhere(state, context, tuner, each),
  );
}

/** Whether the source follows, and has no channels of its own. */
function isBare({ tuners }: FollowState, source: string): boolean {
  return tuners.some(({ name, listed }) => name === source && listed.length === 0);
}

function isVisitOver({ search, slots, arrivedAt, now }: Tuner): boolean {
  if (search.reached === null) return true;
  if (arrivedAt === null) return false;
  const isActive = search.signalling || slots.some(({ state }) => ["In_Sync_My_System", "Others_Call"].includes(state));
  return now - Math.max(search.since, arrivedAt) >= (isActive ? ACTIVE_VISIT_SECONDS : QUIET_VISIT_SECONDS);
}

/** Goes on to the next band when this one has had its time. The search starts at the first channel listed. */
export function continueSearch(state: FollowState, context: Context, tuner: Tuner): Tuner {
  if (!isVisitOver(tuner)) return tuner;
  const frequencies = frequenciesToSearch(state, context, tuner);
  const bands = groupIntoBands(frequencies, tuner.rate);
  const { reached } = tuner.search;
  const isNext = (band: number[]): boolean => (reached === null ? band.includes(frequencies[0]) : band[0] > reached);
  const band = bands.find(isNext) ?? bands[0] ?? [];
  const search = { ...tuner.search, reached: band.at(-1) ?? 0, since: tuner.now, signalling: false };
  return { ...tuneTo(state, context, tuner, band, band.length > 0 ? "search" : "standby"), search };
}
