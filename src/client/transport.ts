/** What differs between Node and a browser. */
import { DibitError } from "../common/errors.js";
import { type Endpoint, handshakeOf, socketAddressOf, withToken } from "./address.js";

export interface Socket {
  send(text: string): void;
  close(): void;
}

export interface SocketListener {
  message(data: unknown): void;
  /** Comes also when the socket could not be opened. */
  closed(cause: DibitError): void;
}

const PROBE_MS = 5000;

/** Trying again would not help with these. Any other status may be a proxy's, while the daemon starts. */
const REFUSALS: Record<number, [code: string, advice: string]> = {
  401: ["unauthorized", "the token is missing or wrong."],
  403: ["forbidden", "add its name to server.allowedHosts, or this page's origin to server.allowedOrigins."],
  404: ["not-found", "dibit's events are not at this address."],
};

export const isRefusal = ({ code }: DibitError): boolean => Object.values(REFUSALS).some(([own]) => own === code);

export const disconnected = (url: URL, reason?: string): DibitError =>
  new DibitError("disconnected", `No connection to ${url.host}${reason ? `: ${reason}` : ""}.`);

function faultOf(url: URL, status: number): DibitError {
  if (!(status in REFUSALS)) return disconnected(url, `it answers with HTTP status ${status}`);
  const [code, advice] = REFUSALS[status];
  return new DibitError(code, `${url.host} refused the connection: ${advice}`);
}

async function openInNode({ url, token }: Endpoint, listener: SocketListener): Promise<Socket> {
  const { WebSocket } = await import("ws");
  const { address, headers } = handshakeOf(url, token);
  const socket = new WebSocket(address, { headers });
  let cause: DibitError | undefined;
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => listener.message(data);
  socket.on("unexpected-response", (_, { statusCode = 0 }) => {
    cause = faultOf(url, statusCode);
    socket.terminate();
  });
  socket.on("error", (error: NodeJS.ErrnoException) => {
    cause ??= disconnected(url, error.code ?? error.message);
  });
  socket.onclose = ({ reason }) => listener.closed(cause ?? disconnected(url, reason));
  return { send: (text) => socket.send(text), close: () => socket.terminate() };
}

function openInBrowser({ url, token }: Endpoint, listener: SocketListener): Socket {
  const socket = new WebSocket(socketAddressOf(url, token));
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => listener.message(data);
  socket.onopen = () => {
    socket.onclose = ({ reason }) => listener.closed(disconnected(url, reason));
  };
  // A browser does not tell why a handshake failed, but a plain request is refused for the same reason.
  socket.onclose = () =>
    fetch(withToken(url, token), { cache: "no-store", signal: AbortSignal.timeout(PROBE_MS) }).then(
      ({ status }) => listener.closed(faultOf(url, status)),
      () => listener.closed(disconnected(url)),
    );
  return socket;
}

export async function openSocket(endpoint: Endpoint, listener: SocketListener): Promise<Socket> {
  return globalThis.process?.versions?.node ? openInNode(endpoint, listener) : openInBrowser(endpoint, listener);
}
