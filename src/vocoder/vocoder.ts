/** Turns the frames of any number of calls into speech, here or elsewhere. */
export interface Vocoder {
  open(): VoiceStream;
  /** Comes after the last `decode` has settled. */
  close(): Promise<void>;
}

/** One call's way through a vocoder. */
export interface VoiceStream {
  /** Gives 160 samples a frame, or null where the vocoder cannot. It need not be awaited, and never rejects. */
  decode(frames: readonly Uint8Array[]): Promise<Int16Array | null>;
  /** Frames that were given before are still decoded. */
  close(): void;
}
