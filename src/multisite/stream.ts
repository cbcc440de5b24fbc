/** The JetStream stream that sites publish to. Its subjects and headers are a stored format. */
import {
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamManager,
  jetstreamManager,
  type StreamInfo,
} from "@nats-io/jetstream";
import { AuthorizationError, connect, nanos } from "@nats-io/transport-node";
import { reasonOf } from "../bus/link-status.js";
import type { NatsSettings } from "./schema.js";

/** `RUN_ID:SEQ`. JetStream drops a repeat of it, within its window of two minutes. */
export const ID_HEADER = "Nats-Msg-Id";

/** For a stream that we create. One that exists is used as it is. */
const RETENTION = { max_age: nanos(7 * 86_400_000), max_bytes: 1e9 };

/** A silent connection is closed after three pings. */
const PING_MS = 10_000;

export const subjectOf = (stream: string, site: string): string => `${stream}.v1.${site}`;

async function findOrCreate(manager: JetStreamManager, name: string): Promise<StreamInfo> {
  try {
    return await manager.streams.info(name);
  } catch (error) {
    if (!(error instanceof JetStreamApiError) || error.code !== JetStreamApiCodes.StreamNotFound) throw error;
    return manager.streams.add({ name, subjects: [subjectOf(name, "*")], ...RETENTION });
  }
}

/** The library's messages are not sentences, and give no advice. */
function explained(cause: unknown): Error {
  const reason = reasonOf(cause).replace(/\.?$/, ".");
  if (cause instanceof AuthorizationError) return new Error(`${reason} Check token, or username and password.`);
  const lacksJetStream = (cause as Error).name === "JetStreamNotEnabled";
  return new Error(lacksJetStream ? "The server has no JetStream. Start it with --jetstream." : reason);
}

/**
 * Runs `work` on one connection, and rejects when that closes. The library's reconnection is off, because each
 * connection must begin by reading the stream's position. `signal` aborts when the connection closes.
 */
export async function withStream(
  { url, username, password, token, stream }: NatsSettings,
  stop: AbortSignal,
  work: (manager: JetStreamManager, info: StreamInfo, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const tls = url.startsWith("tls:") ? {} : undefined;
  const options = { servers: url, user: username, pass: password, token, tls, name: "dibit" };
  const connecting = connect({ ...options, reconnect: false, timeout: 5000, pingInterval: PING_MS });
  const connection = await connecting.catch((error) => Promise.reject(explained(error)));
  const closed = new AbortController();
  const close = (): Promise<void> => connection.close();
  connection.closed().then((error) => closed.abort(error ?? new Error("The connection has closed.")));
  stop.addEventListener("abort", close);
  try {
    stop.throwIfAborted();
    const manager = await jetstreamManager(connection);
    await work(manager, await findOrCreate(manager, stream), closed.signal);
    throw new Error("The server has stopped delivering.");
  } catch (error) {
    throw explained(closed.signal.reason ?? error);
  } finally {
    stop.removeEventListener("abort", close);
    await close();
  }
}
