/** Decides what the crystal's error is, from rounds of measurements. */
import { clamp, rounded } from "../../common/numbers.js";
import type { ClockError } from "../../sdr/stream.js";
import { isJump, MIN_SEPARATION, trueFrequency } from "./correction.js";
import { agreesWith, type CarrierEvidence, NEAR, type Posterior, posteriorOf } from "./posterior.js";

export type CarrierMeasurement = Omit<CarrierEvidence, "drift">;

export interface Round {
  /** Seconds on the sample clock. */
  time: number;
  measurements: readonly CarrierMeasurement[];
}

export interface Crystal {
  /** Null if the estimate is applied. Otherwise the correction in ppm, against which the estimate only warns. */
  readonly fixed: number | null;
  /** The estimate: how fast the sample clock runs. */
  readonly ppm: number;
  /** `locked` is enough to receive by. `confirmed` is enough to transmit by. */
  readonly status: "unknown" | "locked" | "confirmed";
  /** ppm. Another error that fits the air too, and would put other carriers on the channels. */
  readonly alternative: number | null;
  /** How many carriers agree with the estimate. */
  readonly agreeing: number;
  /** What is known apart from `carriers`: from an earlier run, or from carriers that have since been forgotten. */
  readonly remembered: number | null;
  readonly carriers: readonly (CarrierMeasurement & { time: number })[];
  /** The sample clock against the system's, as last measured. */
  readonly rateError?: ClockError;
  /** Hz. The tuner's own transmitter, which shares the crystal and so says nothing about it. */
  readonly ownFrequency: number | null;
}

const MAX_CARRIERS = 16;
const FORGET_SECONDS = 600;
/** A dongle that is warming up: ppm a second, and in all. */
const DRIFT = { rate: 0.03, max: 6 };
/** ppm in one round, once locked. */
const MAX_STEP = 1;
/** The estimate leaves its neighbourhood only for one that is this many times as probable. */
const MIN_ODDS = 5;
/** The same, for the starting value of 0 while nothing speaks for it. */
const MIN_FIRST_ODDS = 2;
const MIN_PROBABILITY = { alternative: 0.1, locked: 0.8, confirmed: 0.97 };
/** ppm. Beyond this, doubt comes from the measurement, and passes with the next rounds. */
const MAX_SETTLED_SIGMA = 3;

export function newCrystal(known: Partial<Pick<Crystal, "fixed" | "remembered" | "ownFrequency">> = {}): Crystal {
  const { fixed = null, remembered = null, ownFrequency = null } = known;
  const ppm = fixed ?? remembered ?? 0;
  return { fixed, ppm, status: "unknown", alternative: null, agreeing: 0, remembered, carriers: [], ownFrequency };
}

/** ppm. What the receiver corrects for. */
export const correctionOf = ({ fixed, ppm }: Crystal): number => fixed ?? ppm;

/** Whether the system's clock suggests that the channel at this frequency holds another carrier. */
export function isContradicted({ ppm, rateError }: Crystal, frequency: number): boolean {
  if (!rateError) return false;
  const margin = 2 * rateError.sigma;
  return isJump(ppm, clamp(ppm, rateError.ppm - margin, rateError.ppm + margin), frequency);
}

const driftIn = (seconds: number): number => Math.min(DRIFT.max, DRIFT.rate * seconds);

/** A carrier counts once however often it is measured, or one bad transmitter would outvote the rest. */
function withMeasurement(carriers: Crystal["carriers"], fresh: CarrierMeasurement, time: number): Crystal["carriers"] {
  const earlier = carriers.find(({ frequency }) => Math.abs(frequency - fresh.frequency) < MIN_SEPARATION);
  const others = carriers.filter((carrier) => carrier !== earlier).slice(1 - MAX_CARRIERS);
  if (!earlier) return [...others, { ...fresh, time }];
  const [before, now] = [earlier.clockSigma ** 2 + driftIn(time - earlier.time) ** 2, fresh.clockSigma ** 2];
  // Clocks that contradict each other are those of two radios on one channel.
  if ((earlier.clockPpm - fresh.clockPpm) ** 2 > 9 * (before + now)) return [...others, { ...fresh, time }];
  const clockPpm = (now * earlier.clockPpm + before * fresh.clockPpm) / (before + now);
  return [...others, { ...fresh, clockPpm, clockSigma: Math.sqrt((before * now) / (before + now)), time }];
}

function nextEstimate({ ppm, status, agreeing, remembered }: Crystal, { mode, near }: Posterior): number {
  const odds = status === "unknown" && agreeing === 0 && remembered === null ? MIN_FIRST_ODDS : MIN_ODDS;
  if (Math.abs(mode - ppm) > 2 * NEAR) return near(mode) >= odds * near(ppm) ? mode : ppm;
  return status === "unknown" ? mode : ppm + clamp(mode - ppm, -MAX_STEP, MAX_STEP);
}

function alternativeTo(ppm: number, { modeApartFrom, near }: Posterior, carriers: CarrierEvidence[]): number | null {
  const other = modeApartFrom(ppm);
  const matters = carriers.some((each) => each.clockSigma <= MAX_SETTLED_SIGMA && isJump(ppm, other, each.frequency));
  return matters && near(other) >= MIN_PROBABILITY.alternative ? rounded(other, 1) : null;
}

const isListedRepeater = ({ isBaseStation, listed, frequency }: CarrierEvidence, ppm: number): boolean =>
  isBaseStation && listed.some((channel) => Math.abs(channel - trueFrequency(frequency, ppm)) < MIN_SEPARATION);

export function stepCrystal(crystal: Crystal, { time, measurements }: Round): Crystal {
  const { rateError } = crystal;
  const recent = crystal.carriers.filter((carrier) => time - carrier.time < FORGET_SECONDS);
  const forgets = recent.length < crystal.carriers.length && crystal.status !== "unknown";
  const remembered = forgets ? crystal.ppm : crystal.remembered;
  const carriers = measurements.reduce<Crystal["carriers"]>((all, each) => withMeasurement(all, each, time), recent);
  const evidence = carriers.map((carrier) => ({ ...carrier, drift: driftIn(time - carrier.time) }));
  const fromAir = posteriorOf(evidence, remembered);
  // The system's clock may be wrong itself, so it only breaks a tie, and confirms nothing.
  const isTie = alternativeTo(fromAir.mode, fromAir, evidence) !== null;
  const posterior = isTie && rateError ? posteriorOf(evidence, remembered, rateError) : fromAir;
  const ppm = rounded(nextEstimate(crystal, posterior), 1);
  const alternative = alternativeTo(ppm, posterior, evidence);

  const probability = posterior.near(ppm);
  const agreeing = evidence.filter((carrier) => agreesWith(carrier, ppm));
  const lately = agreeing.filter(({ drift }) => drift < 1);
  const isConfirmed =
    fromAir.near(ppm) >= MIN_PROBABILITY.confirmed &&
    (lately.length > 1 || lately.some((each) => isListedRepeater(each, ppm)));
  const status = isConfirmed ? "confirmed" : probability >= MIN_PROBABILITY.locked ? "locked" : "unknown";
  return { ...crystal, ppm, status, alternative, agreeing: agreeing.length, remembered, carriers };
}

/** A new reading of the system's clock. It can break a tie at once, though the carrier has gone. */
export function withSystemClock(crystal: Crystal, rateError: ClockError, time: number): Crystal {
  const next = { ...crystal, rateError };
  return crystal.alternative === null ? next : stepCrystal(next, { time, measurements: [] });
}
