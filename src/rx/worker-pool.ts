/** Extra threads for a source that has too many channels for one. */
import { on } from "node:events";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { SampleBlock, SampleStream } from "../sdr/stream.js";
import type { Crystal } from "./crystal/estimate.js";
import type { ChannelSettings, ReceiverEvent, ReceiverInput, ReceiverSettings } from "./settings.js";

/** This many busy channels take about a third of a desktop core. */
const CHANNELS_PER_THREAD = 128;
/** Hz. With discovery, the number of channels is estimated from this spacing. */
const CHANNEL_SPACING = 25_000;

export interface PoolJob {
  settings: Omit<ReceiverSettings, "crystal" | "observer" | "taps" | "keeper">;
  /** Every thread learns the crystal for itself, from the same samples. */
  crystal?: Crystal;
  input: ReceiverInput;
}

export interface PoolOptions {
  stream: SampleStream;
  settings: ReceiverSettings;
  /** Including the calling thread. By default it follows from the number of channels. */
  threads?: number;
  /** Called with the pool workers' events after each block. */
  deliver(events: ReceiverEvent[]): Promise<void>;
}

function defaultThreadCount({ channels, discover }: ReceiverSettings, rate: number): number {
  const expected = Math.max(channels.length, discover ? rate / CHANNEL_SPACING : 1);
  return Math.min(availableParallelism(), Math.ceil(expected / CHANNELS_PER_THREAD));
}

class PoolWorker {
  private readonly worker: Worker;
  private readonly replies: AsyncIterator<ReceiverEvent[][]>;

  constructor(job: PoolJob) {
    this.worker = new Worker(new URL("./pool-worker.js", import.meta.url), { workerData: job });
    this.replies = on(this.worker, "message");
  }

  /** Null ends the input. */
  post(block: SampleBlock | null): void {
    // Posting a view would clone its whole underlying buffer.
    const copy = block && { ...block, samples: block.samples.slice() };
    this.worker.postMessage(copy, copy ? [copy.samples.buffer] : []);
  }

  async nextReply(): Promise<ReceiverEvent[]> {
    return (await this.replies.next()).value?.[0] ?? [];
  }

  terminate(): Promise<number> {
    return this.worker.terminate();
  }
}

/** All threads work on a block at the same time, and none starts the next block until all have finished. */
async function* broadcastBlocks(
  { stream, settings, deliver }: PoolOptions,
  count: number,
): AsyncGenerator<SampleBlock> {
  const { signal, rate, live, center, length } = stream;
  const input = { signal, rate, live, center, length };
  const { crystal, observer: _, taps: __, keeper: ___, ...shared } = settings;
  const workers = Array.from(
    { length: count - 1 },
    (_, n) =>
      new PoolWorker({ settings: { ...shared, partition: { index: n + 1, count } }, crystal: crystal?.value, input }),
  );
  const collect = async (): Promise<void> =>
    deliver((await Promise.all(workers.map((worker) => worker.nextReply()))).flat());
  try {
    for await (const block of stream.blocks) {
      for (const worker of workers) worker.post(block);
      yield block;
      await collect();
    }
  } finally {
    for (const worker of workers) worker.post(null);
    await collect().finally(() => Promise.all(workers.map((worker) => worker.terminate())));
  }
}

/** The first channel is decoded first and on the calling thread, which a station needs for its deadlines. */
function withObservedFirst(settings: ReceiverSettings): ReceiverSettings {
  const isObserved = ({ name }: ChannelSettings): number => Number(name === settings.observer?.channel);
  return { ...settings, channels: settings.channels.toSorted((a, b) => isObserved(b) - isObserved(a)) };
}

/** Returns the blocks and settings for the calling thread's receiver. The pool runs while those blocks are read. */
export function withWorkerPool(options: PoolOptions): {
  blocks: AsyncIterable<SampleBlock>;
  settings: ReceiverSettings;
} {
  const settings = withObservedFirst(options.settings);
  const { stream, threads: count = defaultThreadCount(settings, stream.rate) } = options;
  if (count <= 1) return { blocks: stream.blocks, settings };
  return {
    blocks: broadcastBlocks({ ...options, settings }, count),
    settings: { ...settings, partition: { index: 0, count } },
  };
}
