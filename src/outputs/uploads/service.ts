import type { AudioFormat } from "../../audio/formats.js";
import type { GroupCall } from "../../audio/recordings/trunk-recorder.js";

export type RecordedCall = GroupCall & { recording: string };

export interface AudioFile {
  name: string;
  format: AudioFormat;
  content: Buffer<ArrayBuffer>;
}

/** Says that one call will never be accepted. Any other error is taken to affect all calls, and is retried. */
export class CallRefused extends Error {}

/** A server that takes finished calls. */
export interface CallService {
  /** In health, and of its position in the history. It must never change. */
  readonly name: string;
  /** In messages. */
  readonly title: string;
  /** Whether it takes only M4A and MP3. */
  readonly needsM4aOrMp3: boolean;
  /** If set, a network's calls are not offered, so that a copy from the air is sent in their place. */
  readonly needsFrequency?: boolean;
  upload(call: RecordedCall, audio: AudioFile, stop: AbortSignal): Promise<void>;
}
