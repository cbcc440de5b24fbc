/** Decodes the voice frames of any number of calls, in software or on an external device. */
export interface Vocoder {
  open(): VoiceStream;
  /** Call only after the last `decode` has settled. */
  close(): Promise<void>;
}

/** The decoder for one call. */
export interface VoiceStream {
  /**
   * Gives 160 samples for each nine octets, or null if the vocoder is unavailable. They are valid until any stream's next call.
   * `soft` is as for `SpeechDecoder`; a device ignores it.
   */
  decode(frames: Uint8Array, soft?: Int8Array): Int16Array | Promise<Int16Array | null>;
  /** Frames already submitted are still decoded. */
  close(): void;
}
