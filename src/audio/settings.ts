import type { AmbeServerAddress } from "../vocoder/ambe-server.js";
import type { AudioFormat } from "./formats.js";

export interface SpeakerSettings {
  /** One call at a time, or slot 1 left and slot 2 right. */
  mode: "priority" | "stereo";
  /** An ALSA name. */
  device?: string;
  /** Talkgroups, the most important first. */
  priority: readonly number[];
  mute: readonly number[];
  /** dB */
  gain: number;
  /** Milliseconds of speech gathered before it plays. */
  buffer: number;
}

export interface RecordingSettings {
  path: string;
  /** Seconds. */
  maxAge?: number;
  /** Bytes. */
  maxSize?: number;
  /** The default is WAV. */
  format?: AudioFormat;
  /** If set, group calls also appear in trunk-recorder's layout. */
  trunkRecorder?: { shortName: string };
}

export interface AudioSettings {
  /** Without an address, the built-in vocoder is used. */
  ambeServer?: AmbeServerAddress;
  speaker?: SpeakerSettings;
  recordings?: RecordingSettings;
}
