/** The thread that decodes the calls for which the main thread has no time. */
import { type MessagePort, parentPort } from "node:worker_threads";
import { SpeechDecoder } from "./decoder.js";
import { splitFrames } from "./frames.js";

export interface Order {
  stream: number;
  /** End to end. Null closes the stream, and is not answered. */
  frames: Uint8Array | null;
}

const port = parentPort as MessagePort;
const decoders = new Map<number, SpeechDecoder>();

port.on("message", ({ stream, frames }: Order) => {
  if (frames === null) return void decoders.delete(stream);
  const decoder = decoders.get(stream) ?? new SpeechDecoder();
  decoders.set(stream, decoder);
  port.postMessage(decoder.decode(splitFrames(frames)));
});
