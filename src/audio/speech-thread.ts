import { Worker } from "node:worker_threads";
import type { Warn } from "../common/errors.js";
import { BURST_HEX_DIGITS } from "../events/voice-run.js";
import type { CallInfo } from "./listener.js";
import { type BurstsCommand, batched, type SpeechCommand, type SpeechJob, type SpeechReply } from "./messages.js";
import type { RecordedEnd } from "./recordings/draft.js";

/** New bursts are dropped while this many wait for the vocoder. Backpressure slows a file long before that. */
const MAX_PENDING_BURSTS = 20_000;
/** With this many waiting, the thread is behind: new calls go to another, and soft bits, which are dear, are left out. */
const BEHIND_BURSTS = 6000;

/** A row of this many bursts gives about as much speech as the first-level CPU cache holds. */
const MAX_ROW_BURSTS = 32;

/** The thread's objects die young, so V8's default of 48 MB would only be wasted. */
const YOUNG_GENERATION_MB = 12;

export type OnSpeech = (samples: Int16Array) => void;

interface Burst {
  callId: string;
  hex: string;
  lostFrames: number;
  offset: number;
  soft: Int8Array | undefined;
}

export interface ThreadObserver {
  warn: Warn;
  recordingFailed(callId: string, reason: string): void;
}

/** The main thread's handle on one speech thread. If the thread dies, every promise still resolves. */
export class SpeechThread {
  /** The handle of each call that has been described and not ended, by its id. */
  readonly calls = new Map<string, number>();
  running = true;
  private readonly post: (command: SpeechCommand) => void;
  private readonly exited: Promise<void>;
  private readonly awaitingSpeech: OnSpeech[] = [];
  private readonly awaitingReady: (() => void)[] = [];
  private readonly awaitingEnd = new Map<string, (saved: boolean) => void>();
  private pendingBursts = 0;
  private nextHandle = 0;
  /** The latest command, while it is unposted and more bursts can join it. */
  private bursts?: BurstsCommand;
  /** By handle: the row of that command which the call's next burst can join. */
  private readonly openRows = new Map<number, number>();

  constructor(
    job: SpeechJob,
    private readonly observer: ThreadObserver,
  ) {
    const worker = new Worker(new URL("./worker.js", import.meta.url), {
      workerData: job,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    });
    this.post = batched((commands) => {
      this.bursts = undefined;
      worker.postMessage(commands);
    });
    worker.on("message", (replies: SpeechReply[]) => {
      for (const reply of replies) this.onReply(reply);
    });
    worker.on("error", ({ message }) => observer.warn(`The vocoder crashed, which is a bug in dibit: ${message}`));
    this.exited = new Promise((resolve) => worker.on("exit", () => resolve(this.onExit())));
  }

  get isBehind(): boolean {
    return this.pendingBursts >= BEHIND_BURSTS;
  }

  describe(call: CallInfo): void {
    const handle = this.calls.get(call.callId) ?? this.nextHandle++;
    this.calls.set(call.callId, handle);
    this.send({ kind: "describe", call, handle });
  }

  /** Without `onSpeech`, the speech is only recorded. */
  synthesise({ callId, hex, lostFrames, offset, soft }: Burst, onSpeech?: OnSpeech): void {
    if (!this.running || this.pendingBursts >= MAX_PENDING_BURSTS) {
      // The call's next burst must state its own offset.
      this.openRows.delete(this.handleOf(callId));
      return;
    }
    this.pendingBursts++;
    const bursts = this.bursts ?? this.beginBursts();
    const handle = this.handleOf(callId);
    const keepsSoft = soft !== undefined && !this.isBehind;
    const isPlain = !keepsSoft && !onSpeech;
    const open = isPlain && lostFrames === 0 ? this.openRows.get(handle) : undefined;
    bursts.count++;
    if (open !== undefined && bursts.hex[open].length < MAX_ROW_BURSTS * BURST_HEX_DIGITS) {
      bursts.hex[open] += hex;
      return;
    }
    const row = bursts.handles.push(handle) - 1;
    bursts.hex.push(hex);
    bursts.lostFrames.push(lostFrames);
    bursts.offsets.push(offset);
    if (isPlain) this.openRows.set(handle, row);
    else this.openRows.delete(handle);
    if (keepsSoft) bursts.soft[row] = soft;
    if (!onSpeech) return;
    bursts.reply[row] = true;
    this.awaitingSpeech.push(onSpeech);
  }

  discard(callId: string): void {
    this.send({ kind: "discard", handle: this.handleOf(callId) });
  }

  /** Resolves, after the call's last speech, to whether its recording was saved. */
  async end(callId: string, recorded?: RecordedEnd): Promise<boolean> {
    const handle = this.handleOf(callId);
    this.calls.delete(callId);
    if (!this.running) return false;
    this.send({ kind: "end", callId, handle, recorded });
    return new Promise((resolve) => this.awaitingEnd.set(callId, resolve));
  }

  async ready(): Promise<void> {
    if (!this.running) return;
    this.send({ kind: "await-ready" });
    await new Promise<void>((resolve) => this.awaitingReady.push(resolve));
  }

  stop(): Promise<void> {
    this.send({ kind: "stop" });
    return this.exited;
  }

  private handleOf(callId: string): number {
    return this.calls.get(callId) as number;
  }

  private send(command: SpeechCommand): void {
    this.bursts = undefined;
    this.post(command);
  }

  private beginBursts(): BurstsCommand {
    this.openRows.clear();
    this.bursts = { kind: "bursts", count: 0, handles: [], hex: [], lostFrames: [], offsets: [], soft: {}, reply: {} };
    this.post(this.bursts);
    return this.bursts;
  }

  private onReply(reply: SpeechReply): void {
    switch (reply.kind) {
      case "speech": {
        const onSpeech = this.awaitingSpeech.shift();
        if (reply.samples) onSpeech?.(reply.samples);
        break;
      }
      case "progress":
        this.pendingBursts -= reply.bursts;
        break;
      case "ended":
        this.awaitingEnd.get(reply.callId)?.(reply.saved);
        this.awaitingEnd.delete(reply.callId);
        break;
      case "recording-failed":
        this.observer.recordingFailed(reply.callId, reply.reason);
        break;
      case "ready":
        this.awaitingReady.shift()?.();
        break;
      case "warning":
        this.observer.warn(reply.message);
    }
  }

  private onExit(): void {
    this.running = false;
    for (const callId of [...this.calls.keys(), ...this.awaitingEnd.keys()]) {
      this.observer.recordingFailed(callId, "the vocoder crashed");
    }
    for (const resolve of this.awaitingEnd.values()) resolve(false);
    for (const resolve of this.awaitingReady) resolve();
  }
}
