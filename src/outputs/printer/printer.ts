import type { Writable } from "node:stream";
import type { EventFeed, Output } from "../../bus/output.js";
import { toJson } from "../../common/printable.js";
import { type EventList, includesEventType } from "../../events/filter.js";
import type { DibitEvent } from "../../events/index.js";
import { formatEventLine, type Layout } from "./human.js";
import { repeatTest } from "./repeats.js";

/**
 * Events are dropped while more than this many bytes wait to be written. Only a live source gets here: reading a file
 * waits for the output.
 */
const MAX_BACKLOG_BYTES = 4 << 20;

export interface PrinterSettings {
  events: EventList;
  layout: Layout | "json";
  /** Called when a write fails, as on a closed pipe or a full disk. */
  onWriteError(error: NodeJS.ErrnoException): void;
}

/** Writes a line for each event. */
export class Printer implements Output {
  private batch: DibitEvent[] = [];
  private lastWrite = Promise.resolve();
  private skipped: { after: number; through: number } | null = null;
  private broken = false;

  constructor(
    private readonly stream: Writable,
    private readonly settings: PrinterSettings,
  ) {}

  start(feed: EventFeed): void {
    const release = feed.request(this.settings.events);
    this.stream.on("error", (error) => {
      if (this.broken) return;
      this.broken = true;
      release();
      this.settings.onWriteError(error);
    });
    // A control channel would fill the screen, so a person who has not chosen the events sees each broadcast once.
    const isRepeat = this.settings.layout === "json" || this.settings.events ? null : repeatTest();
    feed.events.subscribe((event) => {
      if (this.broken || !includesEventType(this.settings.events, event.type) || isRepeat?.(event)) return;
      if (this.batch.push(event) === 1) queueMicrotask(() => this.flush());
    });
  }

  ready(): Promise<void> {
    this.flush();
    return this.lastWrite;
  }

  stop(): Promise<void> {
    this.flush();
    this.write(this.gapLine());
    return this.lastWrite;
  }

  private flush(): void {
    const { batch } = this;
    if (batch.length === 0) return;
    this.batch = [];
    if (this.stream.writableLength > MAX_BACKLOG_BYTES) {
      this.skipped = { after: this.skipped?.after ?? batch[0].seq - 1, through: batch[batch.length - 1].seq };
      return;
    }
    const { layout } = this.settings;
    const lines = batch.map((event) => (layout === "json" ? toJson(event) : formatEventLine(event, layout)));
    this.write(`${this.gapLine()}${lines.join("\n")}\n`);
  }

  private gapLine(): string {
    const { skipped } = this;
    if (!skipped) return "";
    this.skipped = null;
    if (this.settings.layout === "json") return `${toJson({ type: "gap", reason: "dropped", ...skipped })}\n`;
    return "Some events were left out here, because they were not read in time.\n";
  }

  private write(text: string): void {
    if (text && !this.broken) this.lastWrite = new Promise((resolve) => this.stream.write(text, () => resolve()));
  }
}
