import { FRAME_OCTETS } from "../dmr/fec/voice-frame.js";
import { SpeechDecoder } from "./decoder.js";
import { FRAME_SAMPLES } from "./model.js";
import type { Vocoder } from "./vocoder.js";

/** Reused, because a new array for each burst would cost a third as much as its synthesis. */
let output = new Int16Array(0);

/** dibit's own decoder. It runs on the calling thread. */
export const builtinVocoder: Vocoder = {
  open() {
    const decoder = new SpeechDecoder();
    return {
      decode(frames, soft) {
        const length = (FRAME_SAMPLES * frames.length) / FRAME_OCTETS;
        if (output.length < length) output = new Int16Array(length);
        return decoder.decode(frames, soft, output.subarray(0, length));
      },
      close() {},
    };
  },
  async close() {},
};
