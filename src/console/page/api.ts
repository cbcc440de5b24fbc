/** The daemon, through its public API. URLs are relative, so a reverse proxy may put it under any path. */
import { type ClientOptions, DibitClient } from "../../client/client.js";
import { DibitError } from "../../common/errors.js";

export type Query = Record<string, string>;

const PATIENCE_MS = 20_000;
const POLL_MS = 3000;

export class Api {
  private readonly base = new URL(".", location.href);

  constructor(private readonly token?: string) {}

  connect(options: ClientOptions): DibitClient {
    return new DibitClient(this.base, { ...options, token: this.token });
  }

  /** The token is in the query, because a download and an audio element cannot send a header. */
  url(path: string, query: Query = {}): string {
    const url = new URL(`v1/${path}`, this.base);
    url.search = String(new URLSearchParams({ ...query, ...(this.token && { token: this.token }) }));
    return url.href;
  }

  /** Asks again and again while the page is visible. The listener gets null when there is no answer. */
  async poll<Body>(path: string, listener: (body: Body | null) => void): Promise<void> {
    if (!document.hidden) listener(await this.get<Body>(path).catch(() => null));
    setTimeout(() => this.poll(path, listener), POLL_MS);
  }

  /** Fails only with a DibitError. */
  async get<Body>(path: string, query?: Query): Promise<Body> {
    const options: RequestInit = { cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS) };
    const response = await fetch(this.url(path, query), options).catch(() => null);
    const body: unknown = await response?.json().catch(() => null);
    if (response?.ok && body) return body as Body;
    const { code = "disconnected", message = "The daemon does not answer." } = (body ?? {}) as Partial<DibitError>;
    throw new DibitError(code, message);
  }
}
