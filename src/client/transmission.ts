/** One transmit request, on a connection of its own: no filter hides its events, and closing cancels just this one. */
import { DibitError } from "../common/errors.js";
import type { TransmitEvent } from "../events/transmit.js";
import type { TransmitRequestInput } from "../events/transmit-requests.js";
import type { Endpoint } from "./address.js";
import { Connection } from "./connection.js";
import type { EventOf } from "./protocol.js";

type Request<Kind = TransmitRequestInput["kind"]> = Extract<TransmitRequestInput, { kind: Kind }>;

type Speech = Int16Array | AsyncIterable<Int16Array>;

/** Speech is given as vocoder `frames`, or as `samples`: 8 kHz, mono, all at once or as they are spoken. */
export type TransmitRequest =
  | Request<Exclude<TransmitRequestInput["kind"], "voice">>
  | (Omit<Request<"voice">, "audio" | "stream"> & { samples?: Speech });

export type TransmitProgress = EventOf<Extract<TransmitEvent, { transmissionId: string }>["type"]>;

export interface TransmitOptions {
  /** Cancels the request. */
  signal?: AbortSignal;
  /** Gets each of the request's events, including the last. */
  onProgress?(event: TransmitProgress): void;
}

/** One second, well below the limit on a message's size. */
const SAMPLES_PER_MESSAGE = 8000;

const SUBSCRIPTION = { type: "subscribe", events: ["transmit.*"] };

/** Other numbers, such as Web Audio's floats, would go on the air as loud noise. A Buffer is taken to hold s16le. */
function checkSamples(samples: unknown): void {
  if (samples instanceof Int16Array || samples instanceof Uint8Array) return;
  throw new DibitError("bad-audio", "samples: Give an Int16Array at 8 kHz, or an async iterable of them.");
}

const isLive = (speech: Speech): speech is AsyncIterable<Int16Array> => Symbol.asyncIterator in Object(speech);

async function sendSpeech(connection: Connection, speech: Speech): Promise<void> {
  for await (const samples of isLive(speech) ? speech : [speech]) {
    if (connection.isClosed) return;
    checkSamples(samples);
    // Like the samples of `audio`, these are little-endian on every machine that runs JavaScript in practice.
    for (let n = 0; n < samples.length; n += SAMPLES_PER_MESSAGE)
      connection.sendBinary(samples.slice(n, n + SAMPLES_PER_MESSAGE));
  }
  connection.request({ type: "unkey" }, () => {});
}

/** Resolves with the final event, whatever it says. */
export function transmit(
  endpoint: Endpoint,
  timeoutMs: number,
  request: TransmitRequest,
  { signal, onProgress }: TransmitOptions,
): Promise<TransmitProgress> {
  const { samples, ...fields } = { samples: undefined, ...request };
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    if (samples && !isLive(samples)) checkSamples(samples);
    let id: unknown;

    function close(): void {
      signal?.removeEventListener("abort", abort);
      connection.close();
    }
    function fail(error: unknown): void {
      reject(error);
      close();
    }
    const abort = (): void => fail(signal?.reason);

    function submit(): void {
      connection.request(SUBSCRIPTION, () => {});
      connection.request({ ...fields, ...(samples && { stream: true }), type: "transmit" }, (reply) => {
        if (reply instanceof DibitError) return fail(reply);
        id = (reply as { transmissionId?: string }).transmissionId;
        if (samples) sendSpeech(connection, samples).catch(fail);
      });
    }

    const connection = new Connection(endpoint, timeoutMs, {
      message(message) {
        if (message.type === "hello") return submit();
        if (!("transmissionId" in message) || message.transmissionId !== id) return;
        if (message.final) {
          resolve(message);
          close();
        }
        onProgress?.(message);
      },
      idle: () => connection.request(SUBSCRIPTION, () => {}),
      lost: fail,
    });
    signal?.addEventListener("abort", abort);
  });
}
