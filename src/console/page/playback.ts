/** The bar that plays a recording. */
import type { EventOf } from "../../client/protocol.js";
import type { Api } from "./api.js";
import { byId, element, fill } from "./dom.js";
import { moment, parties } from "./format.js";

export class Playback {
  private readonly bar = byId("playback");
  private readonly audio = byId<HTMLAudioElement>("recording");
  private readonly caption = byId("playing");
  private opener: Element | null = null;

  constructor(private readonly api: Api) {
    byId("stop-playback").onclick = () => this.close();
    addEventListener("keydown", ({ key }) => key === "Escape" && !this.bar.hidden && this.close());
    this.audio.onerror = () => {
      const text = "This recording cannot be loaded. It may have been removed for its age, or the daemon is down.";
      fill(this.caption, element("span", "bad", text));
    };
  }

  get playing(): boolean {
    return !this.audio.paused && !this.audio.error;
  }

  play(call: EventOf<"call.end">, recording: string): void {
    this.opener = document.activeElement;
    this.bar.hidden = false;
    fill(this.caption, parties(call), " ", element("span", "quiet", moment(call.time)));
    this.audio.src = this.api.url(`recordings/${recording.split("/").map(encodeURIComponent).join("/")}`);
    // A failure is shown by the element's error event.
    this.audio.play().catch(() => {});
  }

  private close(): void {
    this.audio.pause();
    this.bar.hidden = true;
    if (this.opener instanceof HTMLElement) this.opener.focus();
  }
}
