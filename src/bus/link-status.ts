import type { Log } from "../common/log.js";
import type { OutputHealth } from "../events/health.js";

/** Reasons that are logged in one outage. A server's answer may differ each time, as when it holds a request's id. */
const MAX_LOGGED_REASONS = 10;

/** The state of an output's connection or disk. An outage may last for weeks, so each of its reasons is logged once. */
export class LinkStatus {
  dropped = 0;
  private reason: string | null = null;
  private readonly logged = new Set<string>();

  constructor(
    readonly name: string,
    private readonly log: Log,
    private readonly queued: () => number | Promise<number>,
  ) {}

  get isUp(): boolean {
    return this.reason === null;
  }

  up(): void {
    if (!this.isUp) this.log.info(`Output ${this.name} works again.`);
    this.reason = null;
    this.logged.clear();
  }

  down(cause: unknown): void {
    const reason = reasonOf(cause);
    this.reason = reason;
    if (this.logged.has(reason) || this.logged.size >= MAX_LOGGED_REASONS) return;
    this.logged.add(reason);
    this.log.error(`Output ${this.name} is down, and will be tried again: ${reason}`);
  }

  async health(): Promise<OutputHealth> {
    const { name, reason, dropped } = this;
    return { name, state: this.isUp ? "up" : "down", reason, queued: await this.queued(), dropped };
  }
}

/** The error's message. Connecting to a host with several addresses fails with a code alone. */
export function reasonOf(cause: unknown): string {
  const { message, code } = cause as NodeJS.ErrnoException;
  return message || code || String(cause);
}
