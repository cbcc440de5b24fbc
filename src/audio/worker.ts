/** A speech thread. It synthesises and records its share of the calls, and returns the speech that listeners want. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { BURST_FRAMES } from "../events/voice-run.js";
import { builtinVocoder } from "../vocoder/builtin.js";
import { erasureFrames, splitFrames } from "../vocoder/frames.js";
import { FRAME_OCTETS } from "../vocoder/model.js";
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

const burst = new Uint8Array(BURST_FRAMES * FRAME_OCTETS);
const burstFrames = splitFrames(burst);

/** Returns a promise only if the vocoder does. */
function synthesiseBurst(command: BurstsCommand, octets: Uint8Array, n: number): Promise<void> | undefined {
  const { callId, stream } = calls.get(command.handles[n]) as ActiveCall;
  for (let k = 0; k < burst.length; k++) burst[k] = octets[n * burst.length + k];
  const lostFrames = command.lostFrames[n];
  const decoded = stream.decode(
    lostFrames ? [...erasureFrames(lostFrames), ...burstFrames] : burstFrames,
    command.soft[n],
  );
  const deliver = (samples: Int16Array | null): undefined => {
    if (samples) recorder?.write(callId, samples, command.offsets[n]);
    if (command.reply[n]) post({ kind: "speech", samples: samples?.slice() ?? null });
  };
  return decoded instanceof Promise ? decoded.then(deliver) : deliver(decoded);
}

async function synthesise(command: BurstsCommand): Promise<void> {
  const octets = Buffer.from(command.hex, "hex");
  for (let n = 0; n < command.handles.length; n++) {
    const pending = synthesiseBurst(command, octets, n);
    if (pending) await pending;
  }
  post({ kind: "progress", bursts: command.handles.length });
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
