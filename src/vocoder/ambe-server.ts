import { createSocket, type Socket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { on, once } from "node:events";
import type { Warn } from "../common/errors.js";
import { type Command, decodeCommand, SET_RATE } from "./dv3000.js";
import { splitFrames } from "./frames.js";
import { FRAME_SAMPLES } from "./model.js";
import type { Vocoder, VoiceStream } from "./vocoder.js";

const REPLY_TIMEOUT_MS = 250;
/** After this many consecutive failed requests, nothing is sent for `BACKOFF_MS`. */
const MAX_FAILURES = 3;
const BACKOFF_MS = 3000;

export interface AmbeServerAddress {
  host: string;
  port: number;
}

/** A DV3000 behind AMBEserver. The chip keeps state between frames, so it can decode only one call at a time. */
export class AmbeServer implements Vocoder {
  private socket?: Socket;
  private owner?: VoiceStream;
  /** Serialises requests: the chip handles one at a time. */
  private queue: Promise<unknown>;
  private rateIsSet = false;
  private failures = 0;
  private retryAt = 0;
  private warnedOfNoReply = false;
  private warnedOfOverlap = false;

  /** Contacts the server immediately, so that a wrong address is reported before the first call. */
  constructor(
    private readonly address: AmbeServerAddress,
    private readonly warn: Warn,
  ) {
    this.queue = this.setRate();
  }

  open(): VoiceStream {
    const stream: VoiceStream = {
      decode: async (frames) => (this.claim(stream) ? this.enqueue(() => this.decode(splitFrames(frames))) : null),
      close: () => {
        if (this.owner === stream) this.owner = undefined;
      },
    };
    return stream;
  }

  async close(): Promise<void> {
    await this.queue;
    this.socket?.close();
  }

  private claim(stream: VoiceStream): boolean {
    if (!this.owner) {
      this.owner = stream;
      // The server may have restarted since the last call, which resets the chip's rate.
      this.enqueue(() => this.setRate());
    }
    if (this.owner !== stream && !this.warnedOfOverlap) {
      this.warnedOfOverlap = true;
      this.warn("AMBEserver decodes one call at a time. A call that overlaps another is silent until that one ends.");
    }
    return this.owner === stream;
  }

  private enqueue<Result>(job: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(job);
    this.queue = result;
    return result;
  }

  private get backingOff(): boolean {
    return performance.now() < this.retryAt;
  }

  private async setRate(): Promise<void> {
    this.rateIsSet = false;
    while (!this.rateIsSet && !this.backingOff) this.rateIsSet = (await this.send(SET_RATE)) ?? false;
  }

  /** A frame whose datagram is lost is silent. */
  private async decode(frames: readonly Uint8Array[]): Promise<Int16Array | null> {
    if (!this.rateIsSet) await this.setRate();
    const samples = new Int16Array(FRAME_SAMPLES * frames.length);
    for (const [n, frame] of frames.entries()) {
      if (!this.rateIsSet) return null;
      samples.set((await this.send(decodeCommand(frame))) ?? [], FRAME_SAMPLES * n);
    }
    return samples;
  }

  private async send<Reply>(command: Command<Reply>): Promise<Reply | null> {
    try {
      this.socket ??= await connect(this.address);
      const reply = await transact(command, this.socket);
      this.failures = 0;
      this.warnedOfNoReply = false;
      return reply;
    } catch (error) {
      if (++this.failures >= MAX_FAILURES) this.backOff(error as Error);
      return null;
    }
  }

  private backOff(cause: Error): void {
    this.retryAt = performance.now() + BACKOFF_MS;
    this.rateIsSet = false;
    // Reconnect on the next attempt, in case the host name resolves to a new address.
    this.socket?.close();
    this.socket = undefined;
    if (this.warnedOfNoReply) return;
    this.warnedOfNoReply = true;
    const { host, port } = this.address;
    this.warn(`AMBEserver at ${host}:${port} does not answer (${cause.message}). Calls have no audio until it does.`);
  }
}

async function connect({ host, port }: AmbeServerAddress): Promise<Socket> {
  // AMBEserver listens on IPv4, so prefer that if the name also has an IPv6 address.
  const { address, family } = await lookup(host, { verbatim: false });
  const socket = createSocket(family === 6 ? "udp6" : "udp4").unref();
  // ECONNREFUSED can arrive while no request is pending, and must not go unhandled.
  socket.on("error", () => {}).connect(port, address);
  await once(socket, "connect").catch((error) => {
    socket.close();
    throw error;
  });
  return socket;
}

async function transact<Reply>({ request, read }: Command<Reply>, socket: Socket): Promise<Reply> {
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), REPLY_TIMEOUT_MS);
  try {
    socket.send(request);
    for await (const [packet] of on(socket, "message", { signal: timeout.signal })) {
      const reply = read(packet);
      if (reply !== null) return reply;
    }
  } catch (error) {
    if (!timeout.signal.aborted) throw error;
  } finally {
    clearTimeout(timer);
  }
  throw new Error(`nothing within ${REPLY_TIMEOUT_MS} ms`);
}
