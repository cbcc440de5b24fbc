import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { WebSocketServer } from "ws";
import { DibitError } from "../../common/errors.js";
import type { Audio } from "../audio/audio.js";
import type { EventFeed, Output } from "../output.js";
import { Audience } from "./audience.js";
import { type Refusal, refusalOf } from "./guard.js";
import { EVENTS_PATH, LIMITS, type Limits, type ListedChannel, type ServerSettings } from "./settings.js";

const GOING_AWAY = 1001;
const FAREWELL_MS = 300;
const TEXT = { "Content-Type": "text/plain; charset=utf-8", "X-Content-Type-Options": "nosniff" };
const NOT_FOUND: Refusal = { status: 404, message: `Nothing is here. Events are a WebSocket at ${EVENTS_PATH}.` };

const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: "the port is in use. Stop the program that has it, or choose another port.",
  EACCES: "permission is denied. Choose a port above 1023.",
  EADDRNOTAVAIL: "this machine has no such address. Correct server.host.",
  ENOTFOUND: "the name is unknown. Correct server.host.",
};

export interface ServerOptions {
  settings: ServerSettings;
  channels: readonly ListedChannel[];
  log: Logger;
  /** Without it, clients that ask for audio are refused. */
  audio?: Pick<Audio, "add">;
  /** Take a free port if the one asked for is in use. */
  anyPort?: boolean;
  limits?: Partial<Limits>;
}

/** The base only lets a bare path be parsed. */
const urlOf = ({ url = "" }: IncomingMessage): URL =>
  URL.canParse(url, "http://dibit") ? new URL(url, "http://dibit") : new URL("http://dibit/malformed");

const headersOf = ({ status }: Refusal): Record<string, string> =>
  status === 401 ? { ...TEXT, "WWW-Authenticate": "Bearer" } : TEXT;

function refuseUpgrade(wire: Duplex, refusal: Refusal): void {
  const headers = Object.entries({ ...headersOf(refusal), Connection: "close" }).map((header) => header.join(": "));
  const lines = [`HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}`, ...headers, "", `${refusal.message}\n`];
  wire.on("error", () => wire.destroy()).end(lines.join("\r\n"), () => wire.destroy());
}

const welcome = (host: string | undefined): string => `dibit is running. Its events are JSON messages on a WebSocket:

  npx wscat --connect 'ws://${host}${EVENTS_PATH}?since=0'

Choose among them in the query: events=call.*,message&channel=NAME&slot=2&colourCode=1&source=ID&destination=91
`;

/** The daemon's port: the WebSocket API, and a page that says how to use it. */
export class EventServer implements Output {
  private readonly http = createServer((request, response) => this.respond(request, response));
  private readonly sockets: WebSocketServer;
  private readonly limits: Limits;
  private heartbeat?: NodeJS.Timeout;

  constructor(private readonly options: ServerOptions) {
    this.limits = { ...LIMITS, ...options.limits };
    // One message a turn, so that a client who floods us shares the thread with the others.
    const fairness = { allowSynchronousEvents: false };
    this.sockets = new WebSocketServer({ noServer: true, maxPayload: this.limits.messageBytes, ...fairness });
    // Beyond the clients, there is room for those who are being refused and told why.
    this.http.maxConnections = this.limits.clients + LIMITS.clients;
  }

  /** `host:port`, once started. */
  get address(): string {
    const { address, port } = this.http.address() as AddressInfo;
    return `${isIPv6(address) ? `[${address}]` : address}:${port}`;
  }

  async start(feed: EventFeed): Promise<void> {
    const { settings, channels, log, audio } = this.options;
    const audience = new Audience(feed, channels, this.limits.retained, audio !== undefined);
    audio?.add(audience);
    this.http.on("upgrade", (request, wire, head) => this.upgrade(request, wire, head, audience));
    await this.listen(settings.port);
    this.http.on("error", (error) => log.error(`The server could not accept a client: ${error.message}`));
    this.heartbeat = setInterval(() => audience.checkPulses(), this.limits.heartbeatMs);
    log.info(`Serving events at ws://${this.address}${EVENTS_PATH}`);
  }

  async stop(): Promise<void> {
    clearInterval(this.heartbeat);
    this.http.close();
    this.http.closeAllConnections();
    const closed = new Promise((resolve) => this.sockets.close(resolve));
    for (const socket of this.sockets.clients) socket.close(GOING_AWAY, "dibit is stopping");
    await Promise.race([closed, sleep(FAREWELL_MS, undefined, { ref: false })]);
    for (const socket of this.sockets.clients) socket.terminate();
  }

  private async listen(port: number): Promise<void> {
    const { settings, anyPort } = this.options;
    try {
      await once(this.http.listen(port, settings.host), "listening");
    } catch (cause) {
      const { code = "", message } = cause as NodeJS.ErrnoException;
      if (code === "EADDRINUSE" && anyPort && port !== 0) return this.listen(0);
      const reason = LISTEN_FAULTS[code] ?? message;
      throw new DibitError("listen-failed", `Cannot listen on ${settings.host}:${port}: ${reason}`, { cause });
    }
  }

  private respond(request: IncomingMessage, response: ServerResponse): void {
    const url = urlOf(request);
    const refusal = refusalOf(request.headers, url, this.options.settings);
    if (refusal) response.writeHead(refusal.status, headersOf(refusal)).end(`${refusal.message}\n`);
    else if (url.pathname === "/") response.writeHead(200, TEXT).end(welcome(request.headers.host));
    else if (url.pathname === EVENTS_PATH) response.writeHead(426, TEXT).end(welcome(request.headers.host));
    else response.writeHead(NOT_FOUND.status, TEXT).end(`${NOT_FOUND.message}\n`);
  }

  private upgrade(request: IncomingMessage, wire: Duplex, head: Buffer, audience: Audience): void {
    const url = urlOf(request);
    const refusal = refusalOf(request.headers, url, this.options.settings) ?? this.obstacleTo(url);
    // The URL may hold the token, so it is never logged.
    const log = this.options.log.child({ client: request.socket.remoteAddress });
    if (refusal) {
      log.warn(`Refused a client: ${refusal.message}`);
      refuseUpgrade(wire, refusal);
      return;
    }
    this.sockets.handleUpgrade(request, wire, head, (socket) => {
      log.debug("A client has connected.");
      socket.on("error", (error) => log.debug(`A client broke the protocol: ${error.message}`));
      socket.on("close", (code) => log.debug({ code }, "A client has gone."));
      audience.admit(socket, wire, url.searchParams);
    });
  }

  private obstacleTo(url: URL): Refusal | null {
    if (url.pathname !== EVENTS_PATH) return NOT_FOUND;
    if (this.sockets.clients.size < this.limits.clients) return null;
    return { status: 503, message: `There are already ${this.limits.clients} clients, which is the limit.` };
  }
}
