/** Reads what dibit has stored. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import type { CallEndEvent } from "../../src/events/calls.js";

const WAV_HEADER_BYTES = 44;
const BYTES_PER_BURST = 960;

export const audioEntry = (name: string, bytes: number): string => `${basename(name)}, ${bytes} bytes`;

/** What a call's recording must be called, and how long it must be. */
export const audioOf = ({ recording, callId, bursts, lostBursts }: CallEndEvent): string =>
  audioEntry(recording ?? callId, WAV_HEADER_BYTES + BYTES_PER_BURST * (bursts + lostBursts));

/** The folder is pruned as the day goes on, so it is looked at often. */
export class RecordingsFolder {
  private readonly seen = new Map<string, string>();

  constructor(readonly path: string) {}

  /** Every recording that has been there. */
  get entries(): string[] {
    return [...this.seen.values()];
  }

  look(): void {
    for (const name of readdirSync(this.path, { recursive: true, encoding: "utf8" })) {
      if (name.startsWith(".") || !name.endsWith(".wav") || this.seen.has(name)) continue;
      const audio = join(this.path, name);
      const { recording }: CallEndEvent = JSON.parse(readFileSync(audio.replace(/wav$/, "json"), "utf8"));
      this.seen.set(name, audioEntry(recording ?? "", statSync(audio).size));
    }
  }
}

/** `url` is that of the events. */
export async function storedCallIds(url: string): Promise<string[]> {
  const response = await fetch(new URL("/v1/history/calls?export=json", url.replace(/^ws/, "http")));
  return ((await response.json()) as CallEndEvent[]).map(({ callId }) => callId);
}
