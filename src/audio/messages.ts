/** What passes between the main thread and a speech thread. Both sides post arrays of these, and keep their order. */
import type { AmbeServerAddress } from "../vocoder/ambe-server.js";
import type { CallInfo } from "./listener.js";
import type { RecordedEnd } from "./recordings/draft.js";

export interface SpeechJob {
  ambeServer?: AmbeServerAddress;
  /** If set, every call is recorded in this folder. */
  recordings?: string;
}

/** By column, which is far cheaper to post than an object for each row. A row is consecutive bursts of one call. */
export interface BurstsCommand {
  kind: "bursts";
  /** How many bursts there are in all. */
  count: number;
  /** The `handle` of each row's call. */
  handles: number[];
  /** Its vocoder frames in hexadecimal. */
  hex: string[];
  /** Frames to conceal before it. */
  lostFrames: number[];
  /** The index of its first sample within the call. */
  offsets: number[];
  /** By row: its LLRs, and whether to reply with the `speech`. Such a row has only one burst. */
  soft: Record<number, Int8Array>;
  reply: Record<number, true>;
}

export type SpeechCommand =
  /** Precedes a call's first burst, and the first after each update. */
  | { kind: "describe"; call: CallInfo; handle: number }
  | BurstsCommand
  /** Forgets the call's decoder, and deletes its recording. */
  | { kind: "discard"; handle: number }
  /** Answered by `ended`. Without `recorded`, the call is discarded. */
  | { kind: "end"; callId: string; handle: number; recorded?: RecordedEnd }
  /** Answered by `ready` when all earlier bursts are synthesised and the disk can take more. */
  | { kind: "await-ready" }
  /** The thread finishes its files and exits. */
  | { kind: "stop" };

export type SpeechReply =
  /** Null if the vocoder is unavailable. */
  | { kind: "speech"; samples: Int16Array | null }
  /** This many more bursts have been synthesised. */
  | { kind: "progress"; bursts: number }
  | { kind: "ended"; callId: string; saved: boolean }
  | { kind: "recording-failed"; callId: string; reason: string }
  | { kind: "ready" }
  | { kind: "warning"; message: string };

/** Returns a function that queues a message. All that are queued in one turn of the event loop are posted together. */
export function batched<Message>(post: (messages: Message[]) => void): (message: Message) => void {
  const queue: Message[] = [];
  return (message) => {
    if (queue.push(message) === 1) setImmediate(() => post(queue.splice(0)));
  };
}
