/** The receiver: a source's samples in, events out. */
import {
  connect,
  defer,
  EMPTY,
  filter,
  map,
  merge,
  mergeMap,
  type Observable,
  type OperatorFunction,
  of,
  pipe,
  startWith,
} from "rxjs";
import { operator } from "../common/operator.js";
import { decodeBursts } from "../link/bursts/decode.js";
import { Band } from "../phy/band.js";
import { demodulate } from "../phy/demodulate.js";
import { measureSpectrum, type Spectrum } from "../phy/spectrum.js";
import type { SampleBlock, SampleStream } from "../radio/stream.js";
import { discover, REPLAY_SECONDS } from "./discovery/discover.js";
import { Health } from "./health.js";
import { interpret } from "./services.js";
import type { ChannelSettings, ReceiverEvent, ReceiverSettings } from "./settings.js";
import { configuredFor, isFoundFor, WHOLE } from "./share.js";
import { spectrumEvent } from "./spectrum-event.js";

/** Feeds the filter bank, and gives the time that it has reached after each of its blocks. */
function channelise(band: Band, health: Health): OperatorFunction<SampleBlock, number> {
  return operator((emit) => ({
    next({ samples, lost }) {
      band.skip(lost, emit);
      const began = performance.now();
      band.write(samples, emit);
      health.count(lost, (performance.now() - began) / 1000);
    },
    complete: () => band.flush(emit),
  }));
}

function report(health: Health): OperatorFunction<number, ReceiverEvent> {
  return operator((emit) => ({ next: () => health.review().forEach(emit) }));
}

type Input = Pick<SampleStream, "signal" | "rate" | "live"> & Partial<Pick<SampleStream, "center">>;

function listen(
  settings: ReceiverSettings,
  { signal, rate, live, center = null }: Input,
): OperatorFunction<SampleBlock, ReceiverEvent> {
  const { name, channels, callIdPrefix, wanted, share = WHOLE } = settings;
  const leads = share.index === 0;
  const iq = signal === "iq";
  const discovering = iq && settings.discover !== undefined;
  const band = new Band(rate, iq, discovering ? REPLAY_SECONDS : 0);
  const health = new Health(name, band, live, leads);
  const wantsSpectrum = (): boolean => leads && iq && wanted.spectrum === true;
  let count = 0;

  const decode = (channel: ChannelSettings): OperatorFunction<number, ReceiverEvent> =>
    pipe(
      // A channel that is added late catches up at once, even if the input has just ended.
      startWith(band.reached),
      demodulate(band, channel.offset, health, band.oldest),
      decodeBursts(),
      interpret(channel, { callIdPrefix: `${callIdPrefix}-${count++ * share.of + share.index}`, wanted }),
    );

  const survey = (clock: Observable<number>, spectra: Observable<Spectrum>): Observable<ReceiverEvent> =>
    merge(
      spectra.pipe(
        filter(wantsSpectrum),
        map((spectrum) => spectrumEvent(spectrum, { name, center, rate })),
      ),
      (discovering ? spectra : EMPTY).pipe(
        discover(band, health, settings, center),
        filter(({ channel }) => (channel ? isFoundFor(share, channel) : leads)),
        mergeMap(({ event, channel }) => merge(of(event), channel ? clock.pipe(decode(channel)) : EMPTY)),
      ),
    );

  return pipe(
    channelise(band, health),
    connect((clock) =>
      merge(
        clock.pipe(report(health)),
        ...configuredFor(share, channels).map((channel) => clock.pipe(decode(channel))),
        clock.pipe(
          measureSpectrum(band, () => discovering || wantsSpectrum()),
          connect((spectra) => survey(clock, spectra)),
        ),
      ),
    ),
  );
}

/** All of a block's events are emitted before its `next` returns. */
export function receive(settings: ReceiverSettings, input: Input): OperatorFunction<SampleBlock, ReceiverEvent> {
  return (blocks) => defer(() => blocks.pipe(listen(settings, input)));
}
