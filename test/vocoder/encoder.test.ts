import { expect, it } from "vitest";
import { decodeVoiceFrame } from "../../src/dmr/fec/voice-frame.js";
import { encodeSpeech, SpeechEncoder } from "../../src/vocoder/encoder.js";
import { isSilence, isVoice, pitchOf, voicedHarmonics } from "../../src/vocoder/pitch.js";
import { speechSimilarity } from "../../src/vocoder/similarity.js";
import { hasShared } from "../support/shared.js";
import {
  fieldsOf,
  hasEspeak,
  passage,
  powerDb,
  referenceRows,
  referenceSpeech,
  sentenceFrames,
  speechOf,
  VOICES,
} from "../support/speech.js";

function parametersOf(samples) {
  return encodeSpeech(samples).map((frame) => {
    const speech = fieldsOf(frame);
    const type = isVoice(speech.pitch) ? "voice" : isSilence(speech.pitch) && "silence";
    return { type, model: { ...pitchOf(speech.pitch), voiced: voicedHarmonics(speech.pitch, speech.voicing) } };
  });
}

function expectSimilar(original, correlation) {
  const similarity = speechSimilarity(speechOf(encodeSpeech(original)), original);
  expect(similarity.correlation).toBeGreaterThan(correlation);
  expect(Math.abs(similarity.level)).toBeLessThan(1);
}

it.skipIf(!hasShared)("keeps the envelope and level of off-air speech", () => expectSimilar(referenceSpeech(), 0.97));

it.skipIf(!hasEspeak).each(VOICES)("keeps the envelope and level of %s", (voice) =>
  expectSimilar(passage(voice), 0.94),
);

it.skipIf(!hasShared)("finds the pitch that the radio sent", () => {
  const voiced = parametersOf(referenceSpeech())
    .map(({ model }, n) => ({ model, sent: referenceRows[n] }))
    .filter(({ sent }) => sent.voiced[0] && sent.voiced[1]);
  const correct = voiced.filter(({ model, sent }) => model.voiced[0] && Math.abs(model.omega / sent.w0 - 1) < 0.05);
  expect(correct.length / voiced.length).toBeGreaterThan(0.95);
});

it.each([70, 110, 220, 380])("encodes a %i Hz sawtooth as voiced, at that pitch", (hertz) => {
  const omega = (2 * Math.PI * hertz) / 8000;
  const harmonics = Array.from({ length: Math.floor(3700 / hertz) }, (_, n) => n + 1);
  const sawtooth = new Int16Array(3200).map((_, n) =>
    harmonics.reduce((x, l) => x + (2000 / l) * Math.sin(l * omega * n), 0),
  );
  for (const { model } of parametersOf(sawtooth).slice(3, -3)) {
    expect(Math.abs(model.omega / omega - 1)).toBeLessThan(0.015);
    expect(model.voiced.slice(0, 5)).not.toContain(false);
  }
});

it("sends silence frames for silence, even with a DC offset", () => {
  const types = parametersOf(new Int16Array(8000).fill(3000)).map(({ type }) => type);
  expect(new Set(types.slice(10))).toEqual(new Set(["silence"]));
});

it("encodes a full-scale square wave as valid frames", () => {
  const frames = encodeSpeech(new Int16Array(4000).map((_, n) => (n % 50 < 25 ? 32767 : -32768)));
  expect(frames.flatMap((frame) => decodeVoiceFrame(frame).errors).filter(Boolean)).toEqual([]);
  expect(powerDb(speechOf(frames))).toBeGreaterThan(75);
});

it.each([0, 1, 160, 161, 1000])("encodes %i samples as one frame per 160, rounded up", (length) => {
  expect(encodeSpeech(new Int16Array(length))).toHaveLength(Math.ceil(length / 160));
});

it("gives the same frames however the input is split", () => {
  const speech = speechOf(sentenceFrames[2]);
  const encoder = new SpeechEncoder();
  const frames = [];
  for (let n = 0; n < speech.length; n += 97) frames.push(...encoder.encode(speech.subarray(n, n + 97)));
  expect([...frames, ...encoder.finish()]).toEqual(encodeSpeech(speech));
});
