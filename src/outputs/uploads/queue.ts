import type { Audio } from "../../audio/audio.js";
import { requireEncoder } from "../../audio/ffmpeg.js";
import { LinkStatus } from "../../bus/link-status.js";
import type { EventFeed, Output } from "../../bus/output.js";
import type { Log } from "../../common/log.js";
import { retryWithBackOff } from "../../common/retry.js";
import type { CallEndEvent } from "../../events/calls.js";
import type { History } from "../../history/history.js";
import { readRecording } from "./audio-file.js";
import { Copies } from "./copies.js";
import { type CallSelection, isSelected } from "./schema.js";
import { CallRefused, type CallService, type RecordedCall } from "./service.js";

export interface UploadContext {
  history: History;
  /** The folder. */
  recordings: string;
  audio?: Audio;
  log: Log;
}

/** Uploads group calls to one service, in order. The queue is the history, which also stores the position in it. */
export class UploadQueue implements Output {
  readonly link: LinkStatus;
  private readonly copies: Copies;
  private readonly stopper = new AbortController();
  private working?: Promise<void>;

  constructor(
    private readonly service: CallService,
    private readonly selection: CallSelection,
    private readonly context: UploadContext,
  ) {
    this.link = new LinkStatus(service.name, context.log, () => context.history.countAfter(this.position, "call.end"));
    this.copies = new Copies(context.history, (call) => this.wants(call));
  }

  async start(feed: EventFeed): Promise<void> {
    if (this.service.needsM4aOrMp3) await requireEncoder("m4a", `Uploading to ${this.service.title}`);
    feed.events.subscribe((event) => this.copies.observe(event));
    this.context.history.savePosition(this.service.name, this.position);
    this.working = retryWithBackOff(this.link, this.stopper.signal, () => this.uploadAll());
  }

  async stop(): Promise<void> {
    this.stopper.abort();
    await this.working;
  }

  /** Calls from before the upload was first configured are not sent. */
  private get position(): number {
    const { history } = this.context;
    return history.positionOf(this.service.name) ?? history.latestSeq;
  }

  private wants(call: CallEndEvent): call is RecordedCall {
    if (call.network && this.service.needsFrequency) return false;
    return call.recording !== undefined && isSelected(this.selection, call);
  }

  private async uploadAll(): Promise<void> {
    const { history } = this.context;
    for (const { signal } = this.stopper; !signal.aborted; ) {
      for (const call of (await history.eventsAfter(this.position, 100, "call.end", signal)) as CallEndEvent[]) {
        const chosen = this.wants(call) && (await this.copies.choose(call, signal));
        if (chosen) await this.upload(chosen, signal);
        history.savePosition(this.service.name, call.seq);
      }
    }
  }

  private async upload(call: RecordedCall, stop: AbortSignal): Promise<void> {
    const { service, link } = this;
    const { recordings, audio, log } = this.context;
    try {
      await audio?.folder?.finished(call.recording);
      await service.upload(call, await readRecording(recordings, call.recording, service.needsM4aOrMp3, stop), stop);
    } catch (error) {
      if (!(error instanceof CallRefused)) throw error;
      link.dropped++;
      log.warn(`${call.recording} is not uploaded to ${service.title}: ${error.message}`);
    }
    link.up();
  }
}
