/** A speech thread. It synthesises and records its share of the calls, and returns the speech that listeners want. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { builtinVocoder } from "../vocoder/builtin.js";
import { afterErasures } from "../vocoder/frames.js";
import type { Vocoder, VoiceStream } from "../vocoder/vocoder.js";
import { type BurstsCommand, batched, type SpeechCommand, type SpeechJob, type SpeechReply } from "./messages.js";
import type { RecordedEnd } from "./recordings/draft.js";
import { Recorder } from "./recordings/recorder.js";

interface ActiveCall {
  callId: string;
  stream: VoiceStream;
}

const { ambeServer, recordings } = workerData as SpeechJob;
const port = parentPort as MessagePort;
const post = batched<SpeechReply>((replies) => port.postMessage(replies));

async function openVocoder(): Promise<Vocoder> {
  if (!ambeServer) return builtinVocoder;
  const { AmbeServer } = await import("../vocoder/ambe-server.js");
  return new AmbeServer(ambeServer, (message) => post({ kind: "warning", message }));
}

const vocoder = await openVocoder();
/** By handle. */
const calls = new Map<number, ActiveCall>();
const recorder =
  recordings === undefined
    ? undefined
    : new Recorder(recordings, (callId, reason) => post({ kind: "recording-failed", callId, reason }));

/** Returns a promise only if the vocoder does. */
function synthesiseRow(command: BurstsCommand, frames: Uint8Array, n: number): Promise<void> | undefined {
  const { callId, stream } = calls.get(command.handles[n]) as ActiveCall;
  const decoded = stream.decode(afterErasures(command.lostFrames[n], frames), command.soft[n]);
  const deliver = (samples: Int16Array | null): undefined => {
    if (samples) recorder?.write(callId, samples, command.offsets[n]);
    if (command.reply[n]) post({ kind: "speech", samples: samples?.slice() ?? null });
  };
  return decoded instanceof Promise ? decoded.then(deliver) : deliver(decoded);
}

async function synthesise(command: BurstsCommand): Promise<void> {
  const octets = Buffer.from(command.hex.join(""), "hex");
  for (let n = 0, from = 0; n < command.hex.length; n++) {
    const frames = new Uint8Array(octets.buffer, octets.byteOffset + from, command.hex[n].length / 2);
    from += frames.length;
    const pending = synthesiseRow(command, frames, n);
    if (pending) await pending;
  }
  post({ kind: "progress", bursts: command.count });
}

/** Resolves to whether the call's recording was saved. */
async function close(handle: number, recorded?: RecordedEnd): Promise<boolean> {
  const call = calls.get(handle);
  calls.delete(handle);
  call?.stream.close();
  if (recorder && recorded) return recorder.finish(recorded);
  if (call) recorder?.discard(call.callId);
  return false;
}

/** Only the vocoder is waited for, so a slow disk does not hold up live speech. */
function run(command: SpeechCommand): Promise<void> | undefined {
  switch (command.kind) {
    case "describe":
      if (!calls.has(command.handle))
        calls.set(command.handle, { callId: command.call.callId, stream: vocoder.open() });
      recorder?.describe(command.call);
      return;
    case "bursts":
      return synthesise(command);
    case "discard":
      close(command.handle);
      return;
    case "end":
      close(command.handle, command.recorded).then((saved) => post({ kind: "ended", callId: command.callId, saved }));
      return;
    case "await-ready":
      Promise.resolve(recorder?.ready()).then(() => post({ kind: "ready" }));
      return;
    case "stop":
      return Promise.all([recorder?.stop(), vocoder.close()]).then(() => void setImmediate(() => port.close()));
  }
}

let work = Promise.resolve();
port.on("message", (commands: SpeechCommand[]) => {
  work = work.then(async () => {
    for (const command of commands) await run(command);
  });
});
