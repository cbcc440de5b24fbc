/** How intelligible a call is at the edge of coverage, and what each technique adds. Needs Debian's codec2-examples. */
import { existsSync, readFileSync } from "node:fs";
import { concat } from "../../src/common/bits.js";
import { VOICE } from "../../src/dmr/burst/format.js";
import { FRAME_BITS } from "../../src/dmr/fec/voice-frame.js";
import { type DecoderOptions, SpeechDecoder } from "../../src/vocoder/decoder.js";
import { encodeSpeech } from "../../src/vocoder/encoder.js";
import { Estimator } from "../../src/vocoder/soft/estimator.js";
import { ChainModel } from "../../src/vocoder/soft/field-models.js";
import { speechPrior } from "../../src/vocoder/soft/prior.js";
import { hasShared } from "../../test/support/shared.js";
import { referenceFrames, speechOf } from "../../test/support/speech.js";
import { heading, row } from "../table.js";
import { type Channel, play, type ReceivedBurst, receiveCall } from "./reception.js";
import { loudFrames, stoi } from "./scores.js";

const FOLDER = "/usr/share/codec2/raw";
const TALKERS = ["hts", "kristoff", "vk5qi", "ve9qrp_10s", "big_dog", "morig", "forig"];

const CHANNELS: Record<string, Channel> = {
  "25 dB": { snr: 25 },
  "1 dB": { snr: 1 },
  "0 dB": { snr: 0 },
  "5 dB, 20 Hz fading": { snr: 5, doppler: 20 },
};

/** Makes the decoder for one call. */
type Technique = () => (burst: ReceivedBurst) => Int16Array;

const atFullLevel = (estimator?: DecoderOptions["estimator"]): SpeechDecoder =>
  new SpeechDecoder({ estimator, attenuates: false });

function decoding(makeDecoder: () => SpeechDecoder, softOf = ({ soft }: ReceivedBurst) => soft): Technique {
  return () => {
    const decoder = makeDecoder();
    return (burst) => decoder.decode(concat(...burst.frames), softOf(burst));
  };
}

/** No frame depends on another, and the initial counts are so large that the call's own change nothing. */
const withoutPrior = (): Estimator =>
  new Estimator(
    speechPrior().map(
      ({ initialCounts }) =>
        new ChainModel(
          initialCounts.map((count) => 1e4 * count),
          () => 1,
        ),
    ),
  );

function forwardOnly(): Pick<Estimator, "follow" | "estimate"> {
  const estimator = new Estimator();
  return {
    follow: (fields) => estimator.follow(fields),
    estimate: (soft) =>
      Array.from({ length: soft.length / FRAME_BITS }, (_, n) =>
        estimator.estimate(soft.subarray(n * FRAME_BITS, (n + 1) * FRAME_BITS)),
      ).flat(),
  };
}

const TECHNIQUES: Record<string, Technique> = {
  "The FEC's frames; erasures are repeated": decoding(
    () => atFullLevel(),
    () => undefined,
  ),
  "Expected values from soft bits": decoding(
    () => atFullLevel(withoutPrior()),
    ({ soft }) => soft?.subarray(-VOICE.length),
  ),
  "with the bursts that the FEC rejects": decoding(() => atFullLevel(withoutPrior())),
  "with the prior from earlier frames": decoding(() => atFullLevel(forwardOnly())),
  "with the later frames of the burst": decoding(() => atFullLevel()),
  "with unsure frames turned down: dibit": decoding(() => new SpeechDecoder()),
};

/** Without an `original`, the speech is compared with that on a clear channel. */
function report(title: string, frames: Uint8Array[], techniques: [string, Technique][], original?: Int16Array): void {
  const clear = speechOf(frames);
  const receptions = Object.values(CHANNELS).map((channel) => receiveCall(frames, channel));
  heading(`${title}, ${(frames.length / 50).toFixed(0)} s: STOI (loud frames)`, ...Object.keys(CHANNELS));
  for (const [name, technique] of techniques) {
    const heard = receptions.map((bursts) => play(bursts, frames.length, technique()));
    row(name, ...heard.map((speech) => `${stoi(original ?? clear, speech).toFixed(3)} (${loudFrames(clear, speech)})`));
  }
}

export async function run(): Promise<void> {
  if (!existsSync(FOLDER)) throw new Error("This benchmark needs Debian's package codec2-examples.");
  const octets = Buffer.concat(TALKERS.map((name) => readFileSync(`${FOLDER}/${name}.raw`)));
  const original = new Int16Array(Uint8Array.from(octets).buffer);
  const techniques = Object.entries(TECHNIQUES);
  report("codec2-examples", encodeSpeech(original), techniques, original);
  if (hasShared) report("A real radio's frames", referenceFrames, [techniques[0], ...techniques.slice(-1)]);
}
