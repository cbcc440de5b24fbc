import type { EventFeed, Output } from "../outputs/output.js";

const BAR_CELLS = 24;

/** A file that is done sooner shows no bar. */
const DELAY_MS = 1000;
const REDRAW_MS = 100;
const ERASE_LINE = "\r\x1b[K";

function remaining(seconds: number): string {
  return seconds < 90 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
}

/** A bar on a terminal's last line. Where events are printed there too, it must come after their printer. */
export class ProgressBar implements Output {
  private readonly began = performance.now();
  private share: number | null = null;
  private shown = false;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly terminal: NodeJS.WritableStream,
    private readonly sharedWithEvents: boolean,
  ) {}

  start(feed: EventFeed): void {
    if (this.sharedWithEvents) feed.events.subscribe(() => this.erase());
    this.timer = setInterval(() => this.draw(), REDRAW_MS);
  }

  /** A batch of events has been printed, and the bar goes below them. */
  async ready(): Promise<void> {
    if (!this.shown) this.draw();
  }

  update(share: number): void {
    this.share = share;
  }

  stop(): void {
    clearInterval(this.timer);
    this.erase();
  }

  private draw(): void {
    const elapsed = performance.now() - this.began;
    if (!this.share || elapsed < DELAY_MS) return;
    const bar = "█".repeat(Math.round(this.share * BAR_CELLS)).padEnd(BAR_CELLS, "░");
    const left = remaining((elapsed / 1000) * (1 / this.share - 1));
    this.terminal.write(`${ERASE_LINE}${bar} ${Math.floor(100 * this.share)}%, ${left} to go`);
    this.shown = true;
  }

  private erase(): void {
    if (this.shown) this.terminal.write(ERASE_LINE);
    this.shown = false;
  }
}
