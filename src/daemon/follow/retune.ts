/** Chooses a tuner's centre and channels. */
import { CHANNEL_WIDTH, defaultChannelName } from "../../common/hertz.js";
import { isSameCarrier, mappedFrequencies } from "../../dmr/trunking/index.js";
import {
  type Context,
  decodes,
  type FollowState,
  includesCarrier,
  isDecodedElsewhere,
  otherTuners,
  type Tuner,
} from "./state.js";
import { centerFor, reaches, suits, type TunedChannel } from "./tuning.js";

/** A carrier has the same name and filters on every tuner. */
function channelAt({ tuners }: FollowState, frequency: number): TunedChannel {
  const listed = tuners.flatMap((tuner) => tuner.listed).find((each) => isSameCarrier(each.frequency, frequency));
  return listed ?? { name: defaultChannelName(frequency), frequency, colourCodes: null, slots: null };
}

/** Adds what fits in the same band: the control channel first, then the listed channels, then the site's others. */
function withNeighbours({ trunking, plans }: Context, tuner: Tuner, frequencies: readonly number[]): readonly number[] {
  const { control, listed, rate } = tuner;
  if (!control) return frequencies;
  const nearestFirst = (others: number[]): number[] =>
    others.sort((a, b) => Math.abs(a - frequencies[0]) - Math.abs(b - frequencies[0]));
  const others = [
    control.frequency,
    ...nearestFirst(listed.map(({ frequency }) => frequency)),
    ...nearestFirst(mappedFrequencies(trunking, plans, { carrier: control.frequency, colourCode: control.colourCode })),
  ];
  const band = [...frequencies];
  for (const other of others) if (centerFor([...band, other], rate)) band.push(other);
  return band;
}

/**
 * Shifts `center`, if there is room, so that no channel lies where one did in the band before. If the tuner then acts
 * later than it should, the old channel's last bursts are not taken for the new one's.
 */
function avoidOldOffsets(
  { tuners }: FollowState,
  center: number,
  band: readonly number[],
  { tuning, rate }: Tuner,
): number {
  // A tuner on standby decodes nothing, but has another tuner's channel in its band.
  const known = tuners.flatMap((each) => [...each.tuning.channels, ...each.listed]);
  const isFresh = (offset: number): boolean =>
    known.every(({ frequency }) => Math.abs(frequency - tuning.center - offset) >= CHANNEL_WIDTH);
  const candidates = [0, -1, 1, -2, 2].map((channels) => center + channels * CHANNEL_WIDTH);
  const isUsable = (candidate: number): boolean =>
    band.every((frequency) => suits(candidate, rate, frequency) && isFresh(frequency - candidate));
  return candidates.find(isUsable) ?? center;
}

/** An idle tuner waits beside a control channel, from which it learns its crystal before it is lent to a call. */
function standbyCenter(state: FollowState, tuner: Tuner): number {
  const { homeCenter, tuning, rate } = tuner;
  const control = otherTuners(state, tuner).find((other) => other.control)?.control;
  if (homeCenter !== null) return homeCenter;
  if (!control || suits(tuning.center, rate, control.frequency)) return tuning.center;
  return centerFor([control.frequency], rate) ?? tuning.center;
}

/** The present centre if it will do, as that costs no samples. */
function centerOn(state: FollowState, context: Context, tuner: Tuner, frequencies: readonly number[]): number {
  const { tuning, rate, homeCenter } = tuner;
  if (frequencies.every((each) => decodes(tuner, each) || suits(tuning.center, rate, each))) return tuning.center;
  if (homeCenter !== null && frequencies.every((each) => reaches(homeCenter, rate, each))) return homeCenter;
  const band = withNeighbours(context, tuner, frequencies);
  return avoidOldOffsets(state, centerFor(band, rate) ?? frequencies[0], band, tuner);
}

/**
 * Makes the tuner decode `frequencies`, which must fit in one band, and whichever of its own channels are in that band.
 * Its conversations end if the centre changes.
 */
export function tuneTo(
  state: FollowState,
  context: Context,
  tuner: Tuner,
  frequencies: readonly number[],
  reason: Tuner["reason"],
): Tuner {
  const { tuning, rate, listed, control } = tuner;
  const center = frequencies.length > 0 ? centerOn(state, context, tuner, frequencies) : standbyCenter(state, tuner);
  const stays = center === tuning.center;
  const own = [...(control ? [control] : []), ...(reason === "standby" ? [] : listed)]
    .map(({ frequency }) => frequency)
    .filter((each) => reaches(center, rate, each) && !isDecodedElsewhere(state, context, tuner, each));
  const kept = stays && reason !== "standby" ? tuning.channels.map(({ frequency }) => frequency) : [];
  const wanted = [...kept];
  for (const frequency of [...frequencies, ...own]) if (!includesCarrier(wanted, frequency)) wanted.push(frequency);
  if (stays && wanted.length === tuning.channels.length) return tuner;
  const next = { id: tuning.id + 1, center, channels: wanted.map((frequency) => channelAt(state, frequency)) };
  if (stays) return { ...tuner, tuning: next, reason };
  return { ...tuner, tuning: next, reason, arrivedAt: null, conversations: [], slots: [] };
}
