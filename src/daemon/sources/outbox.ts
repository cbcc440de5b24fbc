import { addToRun, emptyVoiceRun, type VoiceRun } from "../../events/voice-run.js";
import type { ChannelTraffic } from "../../networks/router.js";
import { type Demand, wantsOnlySpeech } from "../../rx/demand.js";
import type { ReceiverEvent } from "../../rx/settings.js";
import type { Batch } from "../messages.js";

/** With this many events waiting, the worker stops reading its source. */
const CAPACITY = 2000;

const PROGRESS_STEP = 0.005;
/** A file's events may wait this long for a fuller batch, because each batch wakes several threads. */
const FILE_BATCH_MS = 100;

/** Batches a worker's events for the main thread. One batch is in flight at a time, and later events queue behind it. */
export class Outbox {
  private events: Batch["events"] = [];
  /** How many events that is, counting each in a run. */
  private count = 0;
  /** Later voice joins this run until a call starts, changes or ends. */
  private run?: VoiceRun;
  private progress: number | null = null;
  private postedProgress = 0;
  private clock: Batch["clock"];
  private postedAt = 0;
  private traffic: Batch["traffic"];
  private inFlight = false;
  private wake = (): void => {};

  constructor(
    private readonly post: (batch: Batch) => void,
    private readonly demand: Demand,
  ) {}

  add(event: ReceiverEvent): void {
    this.count++;
    if (event.type === "voice" && wantsOnlySpeech(this.demand)) {
      addToRun(this.run ?? this.beginRun(), event);
      return;
    }
    if ("callId" in event) this.run = undefined;
    this.events.push(event);
  }

  addTraffic(traffic: ChannelTraffic): void {
    this.count++;
    this.traffic ??= [];
    this.traffic.push(traffic);
  }

  /** Goes out with the next batch, even if that has no events. */
  setClock(clock: Batch["clock"]): void {
    this.clock = clock;
  }

  /** Sends the block's events if it can, and resolves when the queue has room for more. */
  async endBlock(progress: number | null): Promise<void> {
    this.progress = progress ?? this.progress;
    this.sendIfDue();
    while (this.count >= CAPACITY) await this.nextAcknowledgement();
  }

  async drain(): Promise<void> {
    for (this.send(); this.inFlight; this.send()) await this.nextAcknowledgement();
  }

  /** The main thread has acknowledged the batch in flight. */
  acknowledge(): void {
    this.inFlight = false;
    this.sendIfDue();
    this.wake();
  }

  private beginRun(): VoiceRun {
    this.run = emptyVoiceRun();
    this.events.push(this.run);
    return this.run;
  }

  private sendIfDue(): void {
    const isFile = this.progress !== null;
    if (!isFile || this.count >= CAPACITY / 2 || performance.now() - this.postedAt >= FILE_BATCH_MS) this.send();
  }

  private send(): void {
    const { events, progress, clock, traffic } = this;
    const advanced = progress !== null && progress - this.postedProgress >= PROGRESS_STEP;
    if (this.inFlight || (events.length === 0 && !advanced && !clock && !traffic)) return;
    this.inFlight = true;
    this.postedAt = performance.now();
    this.events = [];
    this.count = 0;
    this.run = undefined;
    this.clock = undefined;
    this.traffic = undefined;
    this.postedProgress = progress ?? 0;
    this.post({ events, progress, ...(clock && { clock }), ...(traffic && { traffic }) });
  }

  private nextAcknowledgement(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }
}
