/** The receiver: a source's samples in, events out. */
import { connect, defer, merge, type Observable, type OperatorFunction } from "rxjs";
import { operator } from "../common/operator.js";
import { decodeBursts } from "../link/bursts/decode.js";
import { Band } from "../phy/band.js";
import { demodulate } from "../phy/demodulate.js";
import type { SampleBlock, SampleStream } from "../radio/stream.js";
import { Health } from "./health.js";
import { interpret } from "./services.js";
import type { ChannelSettings, ReceiverEvent, ReceiverSettings } from "./settings.js";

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

/** All of a block's events are emitted before its `next` returns. */
export function receive(
  settings: ReceiverSettings,
  { signal, rate, live }: Pick<SampleStream, "signal" | "rate" | "live">,
): OperatorFunction<SampleBlock, ReceiverEvent> {
  return (blocks) =>
    defer(() => {
      const band = new Band(rate, signal === "iq");
      const health = new Health(settings.name, band, live);
      const listen = (clock: Observable<number>, channel: ChannelSettings, index: number) =>
        clock.pipe(
          demodulate(band, channel.offset, health),
          decodeBursts(),
          interpret(channel, { callIdPrefix: `${settings.callIdPrefix}-${index}`, wanted: settings.wanted }),
        );
      return blocks.pipe(
        channelise(band, health),
        connect((clock) =>
          merge(
            clock.pipe(report(health)),
            ...settings.channels.map((channel, index) => listen(clock, channel, index)),
          ),
        ),
      );
    });
}
