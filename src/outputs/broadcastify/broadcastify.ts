/** Broadcastify Calls. A call is announced first, and its audio then goes to the one-time address in the reply. */
import { trunkRecorderJson } from "../../audio/recordings/trunk-recorder.js";
import { formOf, quote, type Reply, request } from "../http.js";
import { type AudioFile, CallRefused, type CallService, type RecordedCall } from "../uploads/service.js";
import type { BroadcastifySettings } from "./schema.js";

/** The address for the audio, or null if another feeder has sent the call. Refusals have status 200 too. */
export function readReply(
  { status, body }: Reply,
  { url, key }: Pick<BroadcastifySettings, "url" | "key">,
): URL | null {
  const [, code, text] = (status === 200 && /^(\d+) (.*)$/s.exec(body)) || [];
  if (code === "1" && text.startsWith("SKIPPED")) return null;
  if (code === "1" && text.startsWith("REJECTED")) throw new CallRefused(quote(text, [key]));
  if (code !== "0") throw new Error(`The server answered ${status}: ${quote(body, [key])}`);
  // The address is a credential, so no message has it.
  const address = URL.canParse(text) ? new URL(text) : null;
  if (address && !address.username && !address.password && ["https:", new URL(url).protocol].includes(address.protocol))
    return address;
  throw new Error("The server gave no usable address for the audio.");
}

export class Broadcastify implements CallService {
  readonly name = "broadcastify";
  readonly title = "Broadcastify Calls";
  readonly needsM4aOrMp3 = true;
  readonly needsFrequency = true;
  /** Kept for a retry, because a call that is announced again would be skipped as a duplicate of itself. */
  private announced?: { seq: number; address: URL | null };

  constructor(private readonly settings: BroadcastifySettings) {}

  async upload(call: RecordedCall, audio: AudioFile, stop: AbortSignal): Promise<void> {
    if (call.frequency === null) throw new CallRefused("its frequency is not known.");
    if (this.announced?.seq !== call.seq) {
      const reply = await request(this.settings.url, { method: "POST", body: this.formFor(call, audio) }, stop);
      this.announced = { seq: call.seq, address: readReply(reply, this.settings) };
    }
    const { address } = this.announced;
    if (!address) return;
    const headers = { "Content-Type": audio.format === "mp3" ? "audio/mpeg" : "audio/aac" };
    const { status } = await request(address, { method: "PUT", headers, body: audio.content }, stop);
    // A client error means that the address has expired.
    if (status < 500) this.announced = undefined;
    if (status !== 200) throw new Error(`The server for the audio answered ${status}.`);
  }

  /** An M4A is described as trunk-recorder does it, and an MP3 as sdrtrunk does. */
  private formFor(call: RecordedCall, { format }: AudioFile): FormData {
    const { key, system } = this.settings;
    const described = trunkRecorderJson(call, String(system));
    const common = { apiKey: key, systemId: system, callDuration: call.duration };
    if (format === "mp3") {
      const { start_time: ts, talkgroup: tg, freq } = described;
      return formOf({ ...common, ts, tg, src: call.source ?? 0, freq: freq / 1e6, enc: "mp3" });
    }
    const metadata = JSON.stringify({ ...described, srcId_alias: call.alias });
    const form = formOf(common);
    form.set("metadata", new Blob([metadata], { type: "application/json" }), "call_meta.json");
    return form;
  }
}
