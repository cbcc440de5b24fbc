import { Worker } from "node:worker_threads";
import { concat } from "../common/bits.js";
import type { Warn } from "../common/errors.js";
import { SpeechDecoder } from "./decoder.js";
import type { Vocoder, VoiceStream } from "./vocoder.js";
import type { Order } from "./worker.js";

/** So few calls cost this thread about 1% of its time, and most users never pay for a worker's memory. */
const CALLS_ON_THIS_THREAD = 4;

/** A worker that holds a decoder for each stream, and answers in the order asked. */
class DecoderThread {
  private readonly worker = new Worker(new URL("./worker.js", import.meta.url));
  private readonly waiting: ((samples: Int16Array | null) => void)[] = [];
  private streams = 0;
  running = true;

  constructor(warn: Warn) {
    this.worker.on("message", (samples: Int16Array) => this.waiting.shift()?.(samples));
    this.worker.on("error", (error) => warn(`The vocoder crashed, which is a fault in dibit: ${error.message}`));
    this.worker.on("exit", () => {
      this.running = false;
      for (const resolve of this.waiting.splice(0)) resolve(null);
    });
  }

  open(): VoiceStream {
    const stream = this.streams++;
    const order = (frames: Order["frames"]): void => this.worker.postMessage({ stream, frames } satisfies Order);
    return {
      decode: async (frames) => {
        if (!this.running) return null;
        order(concat(...frames));
        return new Promise((resolve) => this.waiting.push(resolve));
      },
      close: () => order(null),
    };
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }
}

/** Our own decoder: on this thread for the first few calls at a time, and in a worker for the rest. */
export class BuiltinVocoder implements Vocoder {
  private readonly local = new Set<SpeechDecoder>();
  private thread?: DecoderThread;

  constructor(private readonly warn: Warn) {}

  open(): VoiceStream {
    if (this.local.size >= CALLS_ON_THIS_THREAD) {
      if (!this.thread?.running) this.thread = new DecoderThread(this.warn);
      return this.thread.open();
    }
    const decoder = new SpeechDecoder();
    this.local.add(decoder);
    return { decode: async (frames) => decoder.decode(frames), close: () => void this.local.delete(decoder) };
  }

  async close(): Promise<void> {
    await this.thread?.close();
  }
}
