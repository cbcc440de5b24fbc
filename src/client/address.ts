import { DibitError } from "../common/errors.js";

const DEFAULT_PORT = "8480";
const EVENTS_PATH = "/v1/events";

export interface Endpoint {
  /** Of the events, over HTTP. It holds no secret, so it may be shown. */
  url: URL;
  token?: string;
  /** What else the address's query held. */
  query: Record<string, string>;
}

/** Takes `pi.local`, `pi.local:9000`, the console's URL or the WebSocket's. A path is a reverse proxy's prefix. */
export function endpointOf(address: string | URL, givenToken?: string): Endpoint {
  const text = String(address).trim();
  const bare = !text.includes("://");
  const written = bare ? `http://${text}` : text.replace(/^ws/i, "http");
  if (!/^https?:/i.test(written) || !URL.canParse(written)) {
    throw new DibitError("bad-address", "Give the daemon's address as HOST, HOST:PORT or an http or ws URL.");
  }
  const { origin, pathname, searchParams } = new URL(written);
  const url = new URL(origin);
  if (bare && !/^[^/?]*:\d+($|[/?])/.test(text)) url.port = DEFAULT_PORT;
  url.pathname = pathname.replace(/(\/v1\/events)?\/?$/, EVENTS_PATH);
  const entries = [...searchParams.keys()].map((key) => [key, searchParams.getAll(key).join(",")] as const);
  const { token, ...query } = Object.fromEntries(entries);
  return { url, token: givenToken || token || undefined, query };
}

export function withToken(url: URL, token?: string): string {
  const signed = new URL(url);
  if (token !== undefined) signed.searchParams.set("token", token);
  return signed.href;
}

export const socketAddressOf = (url: URL, token?: string): string => withToken(url, token).replace(/^http/, "ws");

/** Outside browsers the token goes in a header, which stays out of a proxy's log but cannot hold every character. */
export function handshakeOf(url: URL, token?: string): { address: string; headers: Record<string, string> } {
  if (token === undefined || !/^[!-~]+$/.test(token)) return { address: socketAddressOf(url, token), headers: {} };
  return { address: socketAddressOf(url), headers: { Authorization: `Bearer ${token}` } };
}
