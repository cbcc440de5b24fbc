import { backOffSeconds } from "../common/back-off.js";
import { DibitError } from "../common/errors.js";
import type { DibitEvent } from "../events/index.js";
import { type Endpoint, endpointOf } from "./address.js";
import { Connection } from "./connection.js";
import { Emitter } from "./emitter.js";
import { type Audio, type EventOf, type Filters, type Gap, type Hello, PROTOCOL_VERSION } from "./protocol.js";
import { type TransmitOptions, type TransmitProgress, type TransmitRequest, transmit } from "./transmission.js";
import { disconnected, isFatal } from "./transport.js";

export interface ClientOptions extends Filters {
  token?: string | undefined;
  /** First replay the retained events after this `seq`. 0 replays all. */
  since?: number | undefined;
  /** Set to false to skip the events missed while disconnected, as a live display would. */
  resume?: boolean;
  /** Seconds without any message before the client reconnects. The default is 30. */
  timeout?: number;
}

export type Status =
  | { state: "connecting" }
  | { state: "connected" }
  | { state: "reconnecting"; error: DibitError; retryIn: number }
  | { state: "closed"; error?: DibitError };

type Topics = { [Type in DibitEvent["type"]]: EventOf<Type> } & {
  /** Every event, whatever its type. */
  event: DibitEvent;
  audio: Audio;
  hello: Hello;
  gap: Gap;
  status: Status;
};

const FIRST_RETRY_SECONDS = 0.25;
const MAX_RETRY_SECONDS = 10;

/** Events buffered for a slow `for await` loop. Later ones are dropped, and replayed when the loop catches up. */
const MAX_BACKLOG = 10_000;

/** A client of the daemon. It reconnects automatically, and delivers each event once and in order. */
export class DibitClient extends Emitter<Topics> {
  private readonly endpoint: Endpoint;
  private readonly timeout: number;
  private readonly resumes: boolean;
  private readonly closing = new AbortController();
  private filters: Filters;
  private acceptedFilters: Filters;
  private currentStatus: Status = { state: "connecting" };
  private connection: Connection;
  /** The connection whose `hello` was handled last. */
  private helloConnection?: Connection;
  private runId?: string;
  /** The `seq` of the last event emitted. */
  private cursor?: number;
  /** False while incoming events may not be contiguous with the cursor. Those are dropped. */
  private inSync = false;
  private fullBacklogs = 0;
  private failures = 0;
  private retryTimer?: ReturnType<typeof setTimeout>;

  constructor(address: string | URL = "127.0.0.1", options: ClientOptions = {}) {
    super();
    const { token, since, resume = true, timeout = 30, ...filters } = options;
    if (!(timeout > 0 && timeout <= 86_400)) throw new DibitError("bad-option", "timeout: Give seconds, up to a day.");
    this.endpoint = endpointOf(address, token);
    const { since: sinceInQuery, ...query } = this.endpoint.query;
    this.filters = { ...query, ...filters };
    this.acceptedFilters = this.filters;
    this.cursor = since ?? (sinceInQuery === undefined ? undefined : Number(sinceInQuery));
    this.timeout = timeout;
    this.resumes = resume;
    this.connection = this.connect();
  }

  get status(): Status {
    return this.currentStatus;
  }

  /** Resolves once connected, with no timeout. Rejects if the client is closed first. */
  ready(): Promise<void> {
    return new Promise((resolve, reject) => {
      const check = (status: Status): void => {
        if (status.state === "connected") resolve();
        else if (status.state === "closed") reject(status.error ?? disconnected(this.endpoint.url, "it was closed"));
        else return;
        unsubscribe();
      };
      const unsubscribe = this.on("status", check);
      check(this.currentStatus);
    });
  }

  /** Replaces all filters, also for reconnections. If the daemon rejects them, the previous filters stay. */
  async subscribe(filters: Filters): Promise<void> {
    await this.ready();
    // Set before the reply, so that a keepalive or resume in the meantime does not restore the old filters.
    this.filters = filters;
    try {
      await this.request({ ...filters, type: "subscribe" });
      this.acceptedFilters = filters;
    } catch (error) {
      if (this.filters === filters) this.filters = this.acceptedFilters;
      if ((error as DibitError).code !== "disconnected") throw error;
      await this.subscribe(filters);
    }
  }

  /** Sends a request and resolves with its `ok` reply. It is never retried, or queued while disconnected. */
  request(request: { type: string; [field: string]: unknown }): Promise<Record<string, unknown>> {
    if (this.currentStatus.state !== "connected") return Promise.reject(disconnected(this.endpoint.url));
    return new Promise((resolve, reject) =>
      this.connection.request(request, (result) => (result instanceof DibitError ? reject(result) : resolve(result))),
    );
  }

  /**
   * Asks the daemon to transmit, and resolves with the request's final event. Rejects if the request is refused or
   * cancelled, or if the connection is lost, which cancels it too.
   */
  transmit(request: TransmitRequest, options: TransmitOptions = {}): Promise<TransmitProgress> {
    const signal = AbortSignal.any([this.closing.signal, ...(options.signal ? [options.signal] : [])]);
    return transmit(this.endpoint, 1000 * this.timeout, request, { ...options, signal });
  }

  close(): void {
    this.end();
  }

  /** Yields events from now on, until the client is closed. Leaving the loop closes the client. */
  async *[Symbol.asyncIterator](): AsyncGenerator<DibitEvent, void> {
    let backlog: DibitEvent[] = [];
    let wake = (): void => {};
    this.on("status", () => wake());
    this.on("event", (event) => {
      if (backlog.push(event) === MAX_BACKLOG) this.pause();
      wake();
    });
    try {
      while (backlog.length > 0 || this.currentStatus.state !== "closed") {
        if (backlog.length === 0) {
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
        }
        const batch = backlog;
        backlog = [];
        if (batch.length === MAX_BACKLOG) this.unpause();
        yield* batch;
      }
      if (this.currentStatus.error) throw this.currentStatus.error;
    } finally {
      this.end();
    }
  }

  private connect(): Connection {
    this.inSync = false;
    return new Connection(this.endpoint, 1000 * this.timeout, {
      message: (message) => (message.type === "hello" ? this.handleHello(message) : this.handleMessage(message)),
      // A keepalive. Browsers cannot send pings, so repeat the subscription, which is harmless and gets a reply.
      idle: () => void this.request({ ...this.filters, type: "subscribe" }).catch(() => {}),
      lost: (error) => (isFatal(error) ? this.end(error) : this.scheduleReconnect(error)),
    });
  }

  private scheduleReconnect(error: DibitError): void {
    // Add jitter, so that a restarted daemon's clients do not all reconnect at once.
    const maxDelay = backOffSeconds(this.failures++, FIRST_RETRY_SECONDS, MAX_RETRY_SECONDS);
    const retryIn = (maxDelay * (1 + Math.random())) / 2;
    this.retryTimer = setTimeout(() => {
      this.connection = this.connect();
    }, 1000 * retryIn);
    this.setStatus({ state: "reconnecting", error, retryIn });
  }

  private handleHello(hello: Hello): void {
    if (hello.protocol !== PROTOCOL_VERSION) {
      this.end(new DibitError("bad-protocol", `The daemon speaks protocol ${hello.protocol}. Update this client.`));
      return;
    }
    if (this.helloConnection && !this.resumes) [this.runId, this.cursor] = [hello.runId, hello.latestSeq];
    const after = this.cursor ?? hello.latestSeq;
    const restarted = hello.runId !== (this.runId ?? hello.runId) || after > hello.latestSeq;
    this.helloConnection = this.connection;
    this.runId = hello.runId;
    this.cursor = restarted ? 0 : after;
    this.resume();
    this.emit("hello", hello);
    if (restarted) this.emit("gap", { type: "gap", reason: "restarted", after });
  }

  /** Subscribes from the cursor. Events that arrive before the reply are dropped, since the replay includes them. */
  private resume(): void {
    const since = this.cursor;
    this.connection.request({ ...this.filters, type: "subscribe", since }, (result) => {
      if (result instanceof DibitError) return result.code === "disconnected" ? undefined : this.end(result);
      this.inSync = this.fullBacklogs === 0;
      this.failures = 0;
      if (this.currentStatus.state !== "connected") this.setStatus({ state: "connected" });
    });
  }

  private pause(): void {
    this.fullBacklogs++;
    this.inSync = false;
  }

  private unpause(): void {
    if (--this.fullBacklogs === 0 && this.helloConnection === this.connection) this.resume();
  }

  private handleMessage(message: DibitEvent | Gap | Audio): void {
    if (message.type === "audio") this.emit("audio", message);
    else if (!this.inSync) return;
    else if (message.type === "gap") this.emit("gap", message);
    else if (message.seq > (this.cursor ?? 0)) {
      this.cursor = message.seq;
      this.emit("event", message);
      this.emit(message.type, message as never);
    }
  }

  private end(error?: DibitError): void {
    if (this.currentStatus.state === "closed") return;
    clearTimeout(this.retryTimer);
    this.connection.close();
    this.closing.abort(error ?? disconnected(this.endpoint.url, "the client was closed"));
    // With no status listener, raise an unhandled rejection, so that the program does not exit silently.
    if (!this.setStatus({ state: "closed", error }) && error) void Promise.reject(error);
  }

  private setStatus(status: Status): boolean {
    this.currentStatus = status;
    return this.emit("status", status);
  }
}
