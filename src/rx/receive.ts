/**
 * The receiver: a source's samples in, events out.
 *
 *   SampleBlock ─ channelise ─ BankStep ─ monitorLoad ─ MonitoredStep ─ addDemand ─ ReceiverStep
 *
 * Each ReceiverStep then goes to these branches, in this order:
 *
 *   reportClipping, the keeper of recent samples, reportOverload
 *   for each channel: demodulate ─ SoftBurst ─ decodeBursts ─ LinkSignal ─ interpret, and a station if it has one
 *   measureSpectrum ─ SpectrumStep ─ learnCrystal, which moves the channels; reportSpectrum; and discover, which
 *   adds channels
 */
import {
  BehaviorSubject,
  connect,
  EMPTY,
  filter,
  identity,
  ignoreElements,
  map,
  merge,
  mergeMap,
  type Observable,
  type OperatorFunction,
  pipe,
  tap,
  withLatestFrom,
} from "rxjs";
import { untilEndOf } from "../common/until-end.js";
import { SYMBOL_RATE } from "../dmr/phy/symbols.js";
import type { SampleBlock } from "../sdr/stream.js";
import { channelise } from "./channelise.js";
import { type ChannelContext, decodeChannel, decodeDiscovered, decodeObserved } from "./channels.js";
import { reportClipping } from "./clipping.js";
import { correctionOf, newCrystal } from "./crystal/estimate.js";
import { learnCrystal } from "./crystal/learn.js";
import { addDemand, readDemand } from "./demand.js";
import { discover, REPLAY_SECONDS } from "./discovery/discover.js";
import { monitorLoad, reportOverload } from "./load-monitor.js";
import { ownChannels, ownsDiscovered, SINGLE_THREAD } from "./partition.js";
import type { ReceiverEvent, ReceiverInput, ReceiverSettings } from "./settings.js";
import { measureSpectrum, SPECTRUM_PERIOD_SYMBOLS, type SpectrumStep } from "./spectrum.js";
import { reportSpectrum } from "./spectrum-event.js";
import type { ReceiverStep } from "./steps.js";
import { interleaveSteps } from "./time-order.js";

type Steps = Observable<ReceiverStep>;
type Events = Observable<ReceiverEvent>;

const LONG_STEP_SYMBOLS = SYMBOL_RATE / 2;
/** Above this rate, a long step's spectra would take over 70 MB. */
const MAX_LONG_STEP_RATE = 12e6;

/**
 * Longer steps keep each channel's state in the CPU cache. A station cannot wait for them, and a pipe may be live.
 * Discovery, the crystal and `spectrum` events need a step for each spectrum.
 */
function stepSymbolsFor(settings: ReceiverSettings, { live, length, rate }: ReceiverInput): number {
  if (settings.observer) return 0;
  if (!length) return live ? SPECTRUM_PERIOD_SYMBOLS : 0;
  const needsSpectra = settings.discover || settings.crystal || readDemand(settings.wanted).spectrum;
  return needsSpectra || settings.addedChannels || rate > MAX_LONG_STEP_RATE
    ? SPECTRUM_PERIOD_SYMBOLS
    : LONG_STEP_SYMBOLS;
}

/** Events are emitted synchronously, within the `next` of the block that completes their step. */
export function receive(
  settings: ReceiverSettings,
  input: ReceiverInput,
): OperatorFunction<SampleBlock, ReceiverEvent> {
  const iq = input.signal === "iq";
  const stepSymbols = stepSymbolsFor(settings, input);
  const interleaves = stepSymbols === LONG_STEP_SYMBOLS && settings.channels.length > 1;
  const toSteps = pipe(
    channelise({
      rate: input.rate,
      iq,
      startSeconds: input.startSeconds ?? 0,
      replaySeconds: iq && settings.discover ? REPLAY_SECONDS : 0,
      stepSymbols,
      stepsWithBlocks: input.live,
    }),
    monitorLoad(input.live),
    addDemand(settings.wanted),
  );
  return connect((blocks) =>
    blocks.pipe(
      toSteps,
      connect((steps) =>
        branches(blocks, steps, settings, input).pipe(interleaves ? interleaveSteps(steps) : identity),
      ),
    ),
  );
}

function branches(
  blocks: Observable<SampleBlock>,
  steps: Steps,
  settings: ReceiverSettings,
  { signal, rate, center = null }: ReceiverInput,
): Events {
  const { name, channels, addedChannels = EMPTY, observer, callIdPrefix, partition = SINGLE_THREAD } = settings;
  const primary = partition.index === 0;
  const reportsOnIq = primary && signal === "iq";
  const discovering = signal === "iq" && settings.discover !== undefined;

  const crystal = settings.crystal ?? new BehaviorSubject(newCrystal({ fixed: 0 }));
  const band = settings.crystal &&
    center !== null && { center, rate, listed: channels.map(({ offset }) => center + offset) };
  // A tuner that follows or scans would have left the channel before its signals were released.
  const awaited = band && !settings.addedChannels ? crystal : undefined;

  let channelCount = 0;
  const context: ChannelContext = {
    steps,
    center: center ?? 0,
    corrections: crystal.pipe(map(correctionOf)),
    nextCallIdPrefix: () => `${callIdPrefix}-${channelCount++ * partition.count + partition.index}`,
  };

  const discoveredChannels: OperatorFunction<SpectrumStep, ReceiverEvent> = pipe(
    (spectra) => merge(crystal.pipe(untilEndOf(spectra)), spectra),
    discover(settings, rate, center),
    filter(({ offset }) => ownsDiscovered(partition, offset)),
    mergeMap((discovery) => decodeDiscovered(discovery, context)),
  );

  const fromSpectrum: OperatorFunction<ReceiverStep, ReceiverEvent> = pipe(
    measureSpectrum(discovering || !!band),
    connect((spectra) =>
      merge(
        band
          ? spectra.pipe(
              withLatestFrom(blocks, (step, { rateError }) => ({ ...step, rateError })),
              learnCrystal(crystal.value, band),
              tap((learned) => crystal.next(learned)),
              ignoreElements(),
            )
          : EMPTY,
        reportsOnIq ? spectra.pipe(reportSpectrum({ name, center, rate }, context.corrections)) : EMPTY,
        discovering ? spectra.pipe(discoveredChannels) : EMPTY,
      ),
    ),
  );

  return merge(
    reportsOnIq ? steps.pipe(reportClipping(name)) : EMPTY,
    settings.keeper ? steps.pipe(settings.keeper.keep(context.center, rate, context.corrections)) : EMPTY,
    steps.pipe(reportOverload(name, primary)),
    ...ownChannels(partition, channels).map((channel) =>
      channel.name === observer?.channel
        ? decodeObserved(channel, context, observer)
        : decodeChannel(channel, context, awaited, settings.taps?.get(channel.name)),
    ),
    addedChannels.pipe(
      untilEndOf(steps),
      mergeMap((channel) => decodeChannel(channel, context)),
    ),
    reportsOnIq || discovering || band ? steps.pipe(fromSpectrum) : EMPTY,
  );
}
