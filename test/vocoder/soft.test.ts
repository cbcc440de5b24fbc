import fc from "fast-check";
import { tap } from "rxjs";
import { describe, expect, it } from "vitest";
import { play, receiveCall } from "../../bench/speech/reception.js";
import { loudFrames, stoi } from "../../bench/speech/scores.js";
import { EventBus } from "../../src/bus/bus.js";
import { bitsOf, concat, unpack } from "../../src/common/bits.js";
import { ERASURE_FRAME, encodeVoiceFrame } from "../../src/dmr/fec/voice-frame.js";
import { emptyFrames, repeaterSignal } from "../../src/simulator/stations.js";
import { SpeechDecoder } from "../../src/vocoder/decoder.js";
import { afterErasures } from "../../src/vocoder/frames.js";
import { speechSimilarity } from "../../src/vocoder/similarity.js";
import { BASE, listen, over, render, SEED } from "../support/receiver.js";
import { hasShared } from "../support/shared.js";
import { powerDb, referenceFrames, sentenceFrames, speechOf } from "../support/speech.js";

const SPEECH = sentenceFrames.slice(0, 3).flat();
const certain = (frames) => Int8Array.from(unpack(concat(...frames)), (bit) => (bit ? -127 : 127));
const erasures = (count) => afterErasures(count, new Uint8Array(0));

function hear(frames, bursts, withSoftBits) {
  const decoder = new SpeechDecoder();
  return play(bursts, frames.length, (burst) =>
    decoder.decode(concat(...burst.frames), withSoftBits ? burst.soft : undefined),
  );
}

it("gives the frames' own speech from certain soft bits", () => {
  const frames = sentenceFrames[0];
  expect(
    speechOf(
      frames.map(() => ERASURE_FRAME),
      certain(frames),
    ),
  ).toEqual(speechOf(frames));
});

it("plays a tone, whatever the prior says of speech", () => {
  const tone = encodeVoiceFrame(concat(bitsOf(63, 6), bitsOf(55, 6), ...Array(4).fill(bitsOf(32, 8)), bitsOf(0, 5)));
  const frames = [...sentenceFrames[0].slice(0, 30), ...Array(9).fill(tone)];
  expect(speechOf(frames, certain(frames))).toEqual(speechOf(frames));
});

it("bridges a short gap, and fades out in a long one", () => {
  const decoder = new SpeechDecoder();
  const before = powerDb(decoder.decode(concat(...Array(20).fill(sentenceFrames[0][20]))).subarray(-320));
  const gap = decoder.decode(erasures(75), new Int8Array(75 * 72));
  expect(Math.abs(powerDb(gap.subarray(0, 320)) - before)).toBeLessThan(10);
  expect(powerDb(gap.subarray(-4000))).toBeLessThan(before - 40);
});

it("recovers after arbitrary soft bits", () => {
  const clean = speechOf(sentenceFrames[1]).subarray(160 * 40);
  const burst = fc.int8Array({ minLength: 216, maxLength: 216 });
  fc.assert(
    fc.property(fc.array(burst, { maxLength: 8 }), (junk) => {
      const decoder = new SpeechDecoder();
      for (const soft of junk) decoder.decode(erasures(3), soft);
      const samples = decoder.decode(concat(...sentenceFrames[1]), certain(sentenceFrames[1])).subarray(160 * 40);
      expect(speechSimilarity(samples, clean).correlation).toBeGreaterThan(0.9);
    }),
    { numRuns: 20 },
  );
});

describe("through the receiver", () => {
  it("takes the pause between two calls for no loss", () => {
    const bursts = [...over(BASE, 1001, 1).bursts, ...emptyFrames(5), ...over(BASE, 1002, 1).bursts];
    const voice = listen(render([{ runs: repeaterSignal(7, [...emptyFrames(4), ...bursts], []) }])).of("voice");
    expect(voice.map(({ soft }) => soft)).toEqual(Array(12).fill(undefined));
  });

  it("attaches no soft bits to a strong signal", () => {
    const bursts = receiveCall(sentenceFrames[0], { snr: 12 }, SEED);
    expect(bursts.length).toBeGreaterThan(30);
    expect(bursts.filter(({ soft }) => soft)).toEqual([]);
  });

  const talkers = { "our encoder's frames": SPEECH, ...(hasShared && { "a real radio's frames": referenceFrames }) };
  describe.each(Object.entries(talkers))("with %s", (_, frames) => {
    it.each([{ snr: -1 }, { snr: 4, doppler: 20 }])("is more intelligible at %j, and does not squawk", (channel) => {
      const [clear, bursts] = [speechOf(frames), receiveCall(frames, channel, SEED)];
      const [hard, soft] = [false, true].map((withSoftBits) => hear(frames, bursts, withSoftBits));
      expect(stoi(clear, soft)).toBeGreaterThan(stoi(clear, hard) + 0.05);
      expect(loudFrames(clear, soft)).toBeLessThan(0.02 * frames.length);
    });
  });
});

it("shows the soft bits to the stages, and to no output", () => {
  const [staged, published] = [[], []];
  const bus = new EventBus([tap((event) => staged.push(event))]);
  bus.events.subscribe((event) => published.push(event));
  bus.publish([{ type: "voice", soft: new Int8Array(216) }]);
  expect([staged, published].map(([event]) => "soft" in event)).toEqual([true, false]);
});
