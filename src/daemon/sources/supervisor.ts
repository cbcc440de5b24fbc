import { setTimeout as sleep } from "node:timers/promises";
import type { SourceBus } from "../../bus/bus.js";
import { backOffSeconds, STABLE_MS } from "../../common/back-off.js";
import { DibitError } from "../../common/errors.js";
import { forcedEnd, type OpenCall, trackCall } from "../../events/open-calls.js";
import type { NetworkRouter } from "../../networks/router.js";
import type { ReceiverEvent } from "../../rx/settings.js";
import { isTuner } from "../../sdr/sources.js";
import type { Follower } from "../follow/follower.js";
import type { Batch, Opened, Source, ToWorker } from "../messages.js";
import type { SignalInspector } from "../signal/inspector.js";
import { SampleLink } from "../signal/sample-link.js";
import type { TransmitScheduler } from "../transmit/scheduler.js";
import type { StationHandle } from "../transmit/station-handle.js";
import type { RunThread } from "./thread.js";

const FIRST_RETRY_SECONDS = 1;

export interface Supervision {
  bus: SourceBus;
  runThread: RunThread;
  stop: AbortSignal;
  /** Where clients' requests to transmit come from. */
  scheduler?: Pick<TransmitScheduler, "register">;
  networks?: Pick<NetworkRouter, "attach" | "take">;
  follower?: Pick<Follower, "attach">;
  /** Without it, the source keeps no samples. */
  signals?: Pick<SignalInspector, "attach">;
  /** Called each time a source is opened. */
  callIdPrefix(): string;
  /** A file source waits for this after each batch. */
  pace(progress: number | null): Promise<void>;
}

/** Keeps one source running, and publishes its events and its health. */
export class Supervisor {
  private readonly calls = new Map<string, OpenCall>();
  private opened: (Opened & { at: number }) | null = null;
  private streamTime = 0;
  private sampleLink?: SampleLink;
  private readonly station: StationHandle | undefined;

  constructor(
    private readonly source: Source,
    private readonly supervision: Supervision,
  ) {
    this.station = source.station && supervision.scheduler?.register(source.station, supervision.stop);
  }

  /**
   * Settles when the source has ended or is stopped. A tuner is reopened without limit. A file is not, as its
   * events would come twice: the promise resolves with its error, or rejects if it never opened.
   */
  async run(): Promise<DibitError | null> {
    const { bus, stop } = this.supervision;
    const { name, spec } = this.source;
    for (let failures = 0; !stop.aborted; failures++) {
      const error = await this.attempt();
      if (stop.aborted) break;
      if (!error) {
        bus.publish([{ type: "source.ended", name }]);
        break;
      }
      const reopens = isTuner(spec);
      if (!reopens && !this.opened) throw error;
      if (this.opened && performance.now() - this.opened.at > STABLE_MS) failures = 0;
      const retryIn = reopens ? backOffSeconds(failures, FIRST_RETRY_SECONDS) : null;
      bus.publish([{ type: "source.lost", name, code: error.code, reason: error.message, retryIn }]);
      if (retryIn === null) return error;
      await sleep(1000 * retryIn, undefined, { signal: stop }).catch(() => {});
    }
    return null;
  }

  private async attempt(): Promise<DibitError | null> {
    const { bus, runThread, stop, callIdPrefix, signals } = this.supervision;
    const job = { source: this.source, callIdPrefix: callIdPrefix(), demand: bus.demand, keepsSamples: !!signals };
    this.opened = null;
    try {
      await runThread(
        job,
        {
          opened: (opened, send) => this.onOpened(opened, send),
          take: (batch) => this.take(batch),
          samples: (samples) => this.sampleLink?.answer(samples),
        },
        stop,
      );
      return null;
    } catch (error) {
      if (error instanceof DibitError) return error;
      throw error;
    } finally {
      this.supervision.networks?.attach(this.source);
      this.sampleLink?.close();
      this.publish([...this.calls.values()].map((call) => forcedEnd(call, this.streamTime)));
      this.publish(this.station?.close(this.streamTime) ?? []);
    }
  }

  private onOpened(opened: Opened, send: (command: ToWorker) => void): void {
    this.station?.open(send, opened.timed ?? false);
    this.supervision.networks?.attach(this.source, send);
    this.supervision.follower?.attach(this.source.name, send);
    this.sampleLink = new SampleLink(send);
    this.supervision.signals?.attach(this.source.name, this.sampleLink);
    const { signal, rate, center, live } = opened;
    this.opened = { ...opened, at: performance.now() };
    this.publish([{ type: "source.opened", name: this.source.name, signal, rate, center, live }]);
  }

  private async take({ events, progress, clock, traffic }: Batch): Promise<void> {
    if (traffic) this.supervision.networks?.take(traffic);
    const before: ReceiverEvent[] = [];
    for (const event of events) {
      if (event.type === "voice-run") {
        if (before.length) this.publish(before.splice(0));
        this.streamTime = event.streamTime;
        this.supervision.bus.publishSpeech(event);
      } else before.push(event);
    }
    this.publish(before, clock);
    if (!this.opened?.live) await this.supervision.pace(progress);
  }

  private publish(events: ReceiverEvent[], clock?: Batch["clock"]): void {
    for (const event of events) {
      trackCall(this.calls, event);
      this.station?.trackEvent(event);
      if ("streamTime" in event) this.streamTime = event.streamTime;
    }
    this.supervision.bus.publish(events, this.opened?.startTime, clock);
  }
}
