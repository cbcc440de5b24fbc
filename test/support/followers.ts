/** Runs tuners with `follow` on simulated air, in one thread and as fast as it can. */
import { Subject } from "rxjs";
import { withSharedRules } from "../../src/config/follow.js";
import { planSource, type SampleSourceEntry, sourceSchema } from "../../src/config/sources.js";
import { planWarnings } from "../../src/daemon/follow/plan-warnings.js";
import { type Decision, type FollowBatch, followPolicy } from "../../src/daemon/follow/policy.js";
import { followingReceiver } from "../../src/daemon/follow/receiver.js";
import type { Tuning } from "../../src/daemon/follow/tuning.js";
import { runReducer } from "../../src/dmr/reducer.js";
import type { TrunkingOptions } from "../../src/dmr/trunking/index.js";
import type { ReceiverEvent, ReceiverSettings } from "../../src/rx/settings.js";
import { schemaKit } from "../../src/schema/kit.js";
import type { SampleBlock, SampleStream } from "../../src/sdr/stream.js";
import { BLOCK_SECONDS, SimulatedTuner, type Transmission } from "../../src/simulator/tuner.js";
import { FRAME_SECONDS, type Site, siteTraffic } from "./site-traffic.js";
import { withTunerControl } from "./tuner-control.js";

/** No two fit in one band. */
export const FREQUENCIES = [451_000_000, 453_500_000, 456_200_000, 459_000_000, 461_512_500];

const numbered = (frequencies: readonly number[]) =>
  Object.fromEntries(frequencies.map((frequency, n) => [n + 1, frequency]));

export const CHANNELS = numbered(FREQUENCIES);

/** Narrower than any real tuner, which keeps the simulation fast. */
export const RATE = 96_000;

export interface Scenario extends Omit<TrunkingOptions, "idPrefix"> {
  /** The YAML keys of each source, besides `type`, `name` and `rate`. `follow` is true by default. */
  sources: readonly object[];
  transmissions: readonly Transmission[];
  seconds: number;
  /** How long a tuner takes to retune. */
  settleSeconds?: number;
  /** Of each crystal. If it is given, `ppm: auto` and `gain: auto` run too. */
  ppm?: readonly number[];
  /** The first tuner is unplugged at this time. */
  unplugAt?: number;
  /** It is opened again at this time. */
  replugAt?: number;
}

function plansOf(sources: Scenario["sources"]) {
  const entries = sources.map((keys, n) => ({
    type: "rtlsdr",
    name: `tuner${n + 1}`,
    follow: true,
    rate: RATE,
    ...keys,
  }));
  return withSharedRules(
    entries.map((entry) => planSource(sourceSchema(schemaKit()).parse(entry) as SampleSourceEntry)),
  );
}

/** A tuning reaches its tuner one block after the policy has made it, as it does across threads. */
export function runFollowers(scenario: Scenario) {
  const { sources, transmissions, seconds, settleSeconds, ppm, unplugAt, replugAt, ...trunking } = scenario;
  const policy = followPolicy({ ...trunking, idPrefix: "run" });
  const events: ReceiverEvent[] = [];
  const [decisions, warnings] = [new Subject<Decision>(), [] as string[]];
  decisions.pipe(runReducer(planWarnings(trunking.sites ?? []))).subscribe((warning) => warnings.push(warning));
  let state = policy.initial;
  let commands: { source: string; tuning: Tuning }[] = [];

  function publish(batch: FollowBatch): void {
    const { state: next, outputs: [decision] = [] } = policy.step(state, batch);
    state = next;
    decisions.next(decision);
    events.push(...decision.batch.events);
    commands.push(...decision.retunes);
  }

  const plans = plansOf(sources);

  function open(n: number, at = 0) {
    const plan = plans[n];
    const { name, discover } = plan;
    const { center, rate } = plan.spec as { center: number; rate: number };
    const tuner = transmissions.reduce(
      (each, transmission) => each.add(transmission),
      new SimulatedTuner({ rate, center, gain: ppm ? undefined : 40, ppm: ppm?.[n], settleSeconds, seed: n + 1 }),
    );
    if (at) tuner.seek(at, { center, gain: 40 });
    const [blocks, tunings] = [new Subject<SampleBlock>(), new Subject<Tuning>()];
    const batch: ReceiverEvent[] = [{ type: "source.opened", name, signal: "iq", rate, center, live: true }];
    const flush = (clock?: FollowBatch["clock"]): void =>
      publish({ source: name, plan, events: batch.splice(0), startTime: null, clock });
    const settings = { name, channels: [], discover, callIdPrefix: name, wanted: { voice: false, burst: false } };
    const receiverOf = (stream: SampleStream, crystal?: ReceiverSettings["crystal"]) =>
      followingReceiver({ ...settings, crystal }, stream, tunings, flush);
    const receiver = ppm ? withTunerControl(plan, tuner.stream(), receiverOf) : receiverOf(tuner.stream());
    blocks.pipe(receiver).subscribe((event) => batch.push(event));
    flush();
    const close = (): void => {
      blocks.complete();
      batch.push({ type: "source.ended", name });
      flush();
    };
    return { name, tuner, blocks, tunings, close };
  }

  const tuners = plans.map((_, n) => open(n));
  const isDue = (at: number | undefined, time: number): boolean =>
    at !== undefined && time <= at && at < time + BLOCK_SECONDS;

  for (let time = 0; time < seconds; time += BLOCK_SECONDS) {
    if (isDue(unplugAt, time)) tuners.shift()?.close();
    if (isDue(replugAt, time)) tuners.unshift(open(0, time));
    const due = commands;
    commands = [];
    for (const { name, tuner, blocks, tunings } of tuners) {
      blocks.next(tuner.nextBlock());
      for (const { source, tuning } of due) if (source === name) tunings.next(tuning);
    }
  }
  for (const { close } of tuners) close();
  const ofType = <Type extends ReceiverEvent["type"]>(type: Type) =>
    events.filter((event): event is Extract<ReceiverEvent, { type: Type }> => event.type === type);
  return { events, ofType, warnings, trunking: state.trunking };
}

/** By default one tuner that lists the control channel, with the site's channel plan. `others` are on the air too. */
export function followSite(
  site: Omit<Site, "frequencies"> & Partial<Site>,
  { others = [], ...scenario }: Partial<Scenario> & { others?: readonly Transmission[] } = {},
) {
  const { frequencies = FREQUENCIES, frames } = site;
  const { transmissions, calls } = siteTraffic({ ...site, frequencies });
  const heard = runFollowers({
    sources: [{ channels: [{ frequency: frequencies[0] }] }],
    sites: [{ channels: numbered(frequencies) }],
    seconds: frames * FRAME_SECONDS,
    transmissions: [...transmissions, ...others],
    ...scenario,
  });
  return { ...heard, calls };
}

/** The transmissions of this length that were heard from their header, with every burst. */
export const wholeCalls = ({ ofType }: ReturnType<typeof runFollowers>, superframes: number) =>
  ofType("call.end").filter(({ bursts, lateEntry }) => bursts === 6 * superframes && !lateEntry);
