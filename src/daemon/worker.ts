/** The thread of one source: opens it, runs the receiver, and posts the events. */

import { setImmediate as nextTurn } from "node:timers/promises";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { identity, type OperatorFunction, of, pipe, Subject } from "rxjs";
import { DibitError } from "../common/errors.js";
import type { ChannelTraffic } from "../networks/router.js";
import type { ChannelSettings, ReceiverEvent, ReceiverSettings } from "../rx/settings.js";
import { SampleKeeper } from "../rx/signal/kept-samples.js";
import { withWorkerPool } from "../rx/worker-pool.js";
import { centerOf, channelError, discoveryError } from "../sdr/band.js";
import { withRateError } from "../sdr/rate-meter.js";
import type { InputStream, SampleBlock, SampleStream } from "../sdr/stream.js";
import type { ModemCommand } from "../tx/modem.js";
import type { Tuning } from "./follow/tuning.js";
import type { FromWorker, ToWorker, WorkerJob } from "./messages.js";
import { channelTaps } from "./sources/channel-taps.js";
import { Outbox } from "./sources/outbox.js";
import type { PreparedStation } from "./transmit/station.js";
import { crystalOf } from "./tuner/crystal.js";
import type { ControlledStream } from "./tuner/gain.js";

const { source, callIdPrefix, demand, keepsSamples } = workerData as WorkerJob;
const port = parentPort as MessagePort;
const post = (message: FromWorker): void => port.postMessage(message);
const outbox = new Outbox((batch) => post({ kind: "batch", batch }), demand);
const modemCommands = new Subject<ModemCommand>();
const toNetworks = (traffic: ChannelTraffic): void => outbox.addTraffic(traffic);
const tunings = new Subject<Tuning>();

async function open(): Promise<InputStream> {
  const { spec, station } = source;
  if (spec.type === "demo") return (await import("../simulator/demo.js")).openDemo(spec);
  return (await import("../sdr/sources.js")).openSource(spec, station?.file === null ? station.tuning : undefined);
}

function resolveChannels(stream: InputStream): ChannelSettings[] {
  const frequencies = source.channels.flatMap((channel) => channel.frequency ?? []);
  const center = centerOf(stream, frequencies);
  return source.channels.map((channel) => {
    if (channel.frequency === null) return { ...channel, frequency: center, offset: 0 };
    const error = channelError(channel.frequency, frequencies, stream);
    if (error) throw new DibitError("channel-out-of-band", error);
    return { ...channel, offset: channel.frequency - (center as number) };
  });
}

async function createStation(stream: InputStream, corrections = of(0)): Promise<PreparedStation | null> {
  const plan = source.station;
  if (!plan) return null;
  const { prepareStation } = await import("./transmit/station.js");
  return prepareStation({
    plan,
    stream,
    corrections,
    commands: modemCommands,
    prefix: callIdPrefix,
    report: toNetworks,
  });
}

/** Forwards the worker pool's events. */
function deliver(events: ReceiverEvent[]): Promise<void> {
  for (const event of events) outbox.add(event);
  return outbox.endBlock(null);
}

/** Feeds the blocks to the receiver. Its input is completed even after an error, so that open calls are ended. */
async function pump<Block>(
  { blocks, length }: { blocks: AsyncIterable<Block>; length: number | null },
  sizeOf: (block: Block) => number,
  receiver: OperatorFunction<Block, ReceiverEvent>,
): Promise<void> {
  const input = new Subject<Block>();
  const errors: unknown[] = [];
  input.pipe(receiver).subscribe({ next: (event) => outbox.add(event), error: (error) => errors.push(error) });
  let read = 0;
  try {
    for await (const block of blocks) {
      read += sizeOf(block);
      input.next(block);
      if (errors.length) break;
      await outbox.endBlock(length ? Math.min(1, read / length) : null);
      // Yield to the event loop, or a source that never waits would starve the main thread's messages.
      await nextTurn();
    }
  } finally {
    input.complete();
    await outbox.drain();
  }
  if (errors.length) throw errors[0];
}

async function controlGain(stream: SampleStream): Promise<ControlledStream> {
  if (!("gain" in source.spec) || source.spec.gain !== "auto") return { stream, attachTo: (receiver) => receiver };
  return (await import("./tuner/gain.js")).withAutomaticGain(source.name, stream);
}

async function runReceiver(stream: InputStream, keeper?: SampleKeeper): Promise<void> {
  const channels = source.follow ? [] : resolveChannels(stream);
  const { name, discover } = source;
  const error = discover && discoveryError(stream);
  if (error) throw new DibitError("cannot-discover", error);
  const { crystal, confirmed, report = identity } = (stream.signal !== "bursts" && crystalOf(source, stream)) || {};
  const station = await createStation(stream, confirmed);
  const observer = station?.observer;
  const taps = channelTaps(channels, toNetworks);
  const settings: ReceiverSettings = {
    name,
    channels,
    discover,
    crystal,
    observer,
    taps,
    keeper,
    callIdPrefix,
    wanted: demand,
  };
  const { signal, center, live, startTime } = stream;
  const timed = signal !== "bursts" && (stream.sink?.timed ?? true);
  const opened = { signal, rate: signal === "bursts" ? null : stream.rate, center, live, startTime, timed };
  if (signal === "bursts") {
    post({ kind: "opened", opened });
    const { receiveBurstLog } = await import("../rx/burst-log.js");
    return pump(stream, (bursts) => bursts.length, receiveBurstLog(settings));
  }
  const sizeOf = ({ samples }: SampleBlock): number => samples.length / (signal === "iq" ? 2 : 1);
  const gain = await controlGain(stream);
  const blocks = stream.control && crystal?.value.fixed === null ? withRateError(stream) : stream.blocks;
  if (source.follow || source.sweep) {
    const { followingReceiver, sweepingReceiver } = await import("./follow/receiver.js");
    const receiver = source.sweep
      ? sweepingReceiver(settings, gain.stream, source.sweep)
      : followingReceiver(settings, gain.stream, tunings, (clock) => outbox.setClock(clock));
    post({ kind: "opened", opened });
    return pump({ ...stream, blocks }, sizeOf, gain.attachTo(pipe(receiver, report)));
  }
  const { receive } = await import("../rx/receive.js");
  // Modem commands can arrive from here on, so nothing may be awaited until the station has subscribed to them.
  post({ kind: "opened", opened });
  const primary = withWorkerPool({ stream: { ...stream, blocks }, settings, threads: source.threads, deliver });
  const receiver = pipe(receive(primary.settings, stream), report);
  return pump(
    { blocks: primary.blocks, length: stream.length },
    sizeOf,
    gain.attachTo(station?.attachTo(receiver) ?? receiver),
  );
}

try {
  const stream = await open();
  const listed = source.channels.map(({ frequency }) => frequency ?? stream.center);
  const keeper = keepsSamples && stream.signal === "iq" ? new SampleKeeper(listed) : undefined;
  let closed: Promise<void> | undefined;
  port.on("message", (message: ToWorker) => {
    if (message === "taken") outbox.acknowledge();
    else if (message === "stop") closed ??= stream.close();
    else if (message.kind === "samples") post({ kind: "samples", samples: keeper?.take(message.frequency) ?? null });
    else if ("tuning" in message) tunings.next(message.tuning);
    else modemCommands.next(message);
  });
  await runReceiver(stream, keeper).finally(() => {
    closed ??= stream.close();
    return closed;
  });
  post({ kind: "ended" });
} catch (error) {
  if (!(error instanceof DibitError)) throw error;
  post({ kind: "failed", code: error.code, message: error.message });
}
