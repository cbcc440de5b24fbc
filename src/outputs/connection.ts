import { once } from "node:events";
import { connect, isIP, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import type { LinkStatus } from "../bus/link-status.js";
import { STABLE_MS } from "../common/back-off.js";
import { type RetryStatus, retryWithBackOff } from "../common/retry.js";

const CONNECT_TIMEOUT_MS = 15_000;

/** It must end when `closed` aborts. */
type Session = (socket: Socket, closed: AbortSignal) => Promise<void>;

export interface ServerAddress {
  host: string;
  port: number;
  tls?: boolean;
}

/** Rejects when the session or the connection ends, or `stop` aborts. The name is resolved anew each time. */
async function withConnection({ host, port, tls }: ServerAddress, stop: AbortSignal, session: Session): Promise<never> {
  const socket = tls ? connectTls({ host, port, servername: isIP(host) ? undefined : host }) : connect({ host, port });
  const ending = new AbortController();
  const end = (reason: unknown): void => {
    ending.abort(reason);
    socket.destroy();
  };
  const onStop = (): void => end(stop.reason);
  const timer = setTimeout(() => end(new Error(`${host}:${port} does not answer.`)), CONNECT_TIMEOUT_MS);
  stop.addEventListener("abort", onStop);
  socket.setNoDelay().on("error", end);
  socket.on("close", () => end(new Error("The server has closed the connection.")));
  try {
    await once(socket, tls ? "secureConnect" : "connect", { signal: ending.signal });
    clearTimeout(timer);
    await session(socket, ending.signal);
  } catch (error) {
    end(error);
  }
  end(new Error("The server has closed the connection."));
  clearTimeout(timer);
  stop.removeEventListener("abort", onStop);
  throw ending.signal.reason;
}

/** Connects again after each failure, until stopped. The session marks `link` as up once it has logged in. */
export function keepConnected(
  address: ServerAddress,
  link: LinkStatus,
  stop: AbortSignal,
  session: Session,
): Promise<void> {
  let startedAt = 0;
  const status: RetryStatus = {
    get isUp() {
      return link.isUp && performance.now() - startedAt >= STABLE_MS;
    },
    down: (cause) => link.down(cause),
  };
  return retryWithBackOff(status, stop, () => {
    startedAt = performance.now();
    return withConnection(address, stop, session);
  });
}

const MAX_LINE_BYTES = 4096;

/** The lines that a server sends, without their endings. */
export async function* linesOf(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<string> {
  let rest = "";
  for await (const chunk of chunks) {
    const lines = (rest + chunk.toString("latin1")).split("\n");
    rest = lines.pop() as string;
    for (const line of lines) yield line.trimEnd();
    if (rest.length > MAX_LINE_BYTES) throw new Error("The server does not send lines of text. Check its address.");
  }
}
