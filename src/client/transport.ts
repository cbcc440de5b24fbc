/** Opens a WebSocket in Node or in a browser. */
import { DibitError } from "../common/errors.js";
import { type Endpoint, handshakeOf, webSocketUrl, withToken } from "./address.js";

export interface Socket {
  send(data: string | Int16Array<ArrayBuffer>): void;
  close(): void;
}

export interface SocketListener {
  message(data: unknown): void;
  /** Also called if the socket fails to open. */
  closed(cause: DibitError): void;
}

const PROBE_TIMEOUT_MS = 5000;

/** HTTP statuses that are not retried. Any other status may come from a proxy while the daemon starts. */
const FATAL_STATUSES: Record<number, [code: string, hint: string]> = {
  401: ["unauthorized", "the token is missing or wrong."],
  403: ["forbidden", "add its name to server.allowedHosts, or this page's origin to server.allowedOrigins."],
  404: ["not-found", "dibit's events are not at this address."],
};

export const isFatal = ({ code }: DibitError): boolean =>
  Object.values(FATAL_STATUSES).some(([fatalCode]) => fatalCode === code);

export const disconnected = (url: URL, reason?: string): DibitError =>
  new DibitError("disconnected", `No connection to ${url.host}${reason ? `: ${reason}` : ""}.`);

function errorForStatus(url: URL, status: number): DibitError {
  if (!(status in FATAL_STATUSES)) return disconnected(url, `it answers with HTTP status ${status}`);
  const [code, hint] = FATAL_STATUSES[status];
  return new DibitError(code, `${url.host} refused the connection: ${hint}`);
}

async function openInNode({ url, token }: Endpoint, listener: SocketListener): Promise<Socket> {
  const { WebSocket } = await import("ws");
  const { address, headers } = handshakeOf(url, token);
  // One message for each turn of the event loop, as in a browser. Otherwise a replay overtakes `await client.ready()`.
  const socket = new WebSocket(address, { headers, allowSynchronousEvents: false });
  let cause: DibitError | undefined;
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => listener.message(data);
  socket.on("unexpected-response", (_, { statusCode = 0 }) => {
    cause = errorForStatus(url, statusCode);
    socket.terminate();
  });
  socket.on("error", (error: NodeJS.ErrnoException) => {
    cause ??= disconnected(url, error.code ?? error.message);
  });
  socket.onclose = ({ reason }) => listener.closed(cause ?? disconnected(url, reason));
  return { send: (data) => socket.send(data), close: () => socket.terminate() };
}

function openInBrowser({ url, token }: Endpoint, listener: SocketListener): Socket {
  const socket = new WebSocket(webSocketUrl(url, token));
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => listener.message(data);
  socket.onopen = () => {
    socket.onclose = ({ reason }) => listener.closed(disconnected(url, reason));
  };
  // Browsers hide why a handshake failed. A plain HTTP request gets the same status, so fetch that.
  socket.onclose = () =>
    fetch(withToken(url, token), { cache: "no-store", signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) }).then(
      ({ status }) => listener.closed(errorForStatus(url, status)),
      () => listener.closed(disconnected(url)),
    );
  return socket;
}

export async function openSocket(endpoint: Endpoint, listener: SocketListener): Promise<Socket> {
  return globalThis.process?.versions?.node ? openInNode(endpoint, listener) : openInBrowser(endpoint, listener);
}
