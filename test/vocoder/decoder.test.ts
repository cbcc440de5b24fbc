import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bitsOf, concat, numberOf, pack, unpack } from "../../src/common/bits.js";
import { decodeVoiceFrame, ERASURE_FRAME, encodeVoiceFrame, FRAME_INTERLEAVE } from "../../src/dmr/fec/voice-frame.js";
import { SpeechDecoder } from "../../src/vocoder/decoder.js";
import { decodeEnvelope, FLAT_ENVELOPE, residualOf, SHAPE_CODEBOOKS } from "../../src/vocoder/envelope.js";
import { writeFields } from "../../src/vocoder/fields.js";
import { isSilence, isVoice, pitchOf, voicedHarmonics } from "../../src/vocoder/pitch.js";
import { speechSimilarity } from "../../src/vocoder/similarity.js";
import { BLOCK_LENGTHS } from "../../src/vocoder/tables/block-details.js";
import { FUNDAMENTALS, GAIN_STEPS } from "../../src/vocoder/tables/excitation.js";
import { hasShared, sharedPath } from "../support/shared.js";
import {
  fieldsOf,
  noiseLevel,
  powerDb,
  referenceFrames,
  referenceRows,
  referenceSpeech,
  sentenceFrames,
  speechOf,
} from "../support/speech.js";

const repeat = (count, frame) => Array(count).fill(frame);
const frameAt = (samples, n) => samples.subarray(160 * n, 160 * (n + 1));
const frameOf = (pitch, gain = 12) => encodeVoiceFrame(writeFields({ pitch, voicing: 0, gain, shape: repeat(6, 1) }));
const VOWEL = frameOf(60);

const toneBits = (id, level = 110) =>
  concat(repeat(6, 1), bitsOf(level >> 1, 6), ...repeat(4, bitsOf(id, 8)), [level & 1, 0, 0, 0, 0]);

const TONE_PEAK = 32768 * 10 ** (0.03555 * (110 - 127));

/** Inverts the first bits of c0 and of c1. */
function damaged(frame, c0Errors, c1Errors) {
  const bits = unpack(frame);
  for (const k of [...FRAME_INTERLEAVE.subarray(0, c0Errors), ...FRAME_INTERLEAVE.subarray(24, 24 + c1Errors)])
    bits[k] ^= 1;
  return pack(bits);
}

function amplitudeAt(samples, hertz) {
  const part = (wave) => samples.reduce((total, x, n) => total + x * wave((2 * Math.PI * hertz * n) / 8000), 0);
  return (2 * Math.hypot(part(Math.cos), part(Math.sin))) / samples.length;
}

describe.skipIf(!hasShared)("against the reference", () => {
  it("decodes the parameters of every off-air frame", () => {
    let predictor = FLAT_ENVELOPE;
    expect(referenceRows).toHaveLength(567);
    for (const [n, row] of referenceRows.entries()) {
      const { bits, errors } = decodeVoiceFrame(referenceFrames[n]);
      const speech = fieldsOf(referenceFrames[n]);
      const { type } = row;
      expect([numberOf(bits), errors]).toEqual([Number.parseInt(row.bits, 16), row.errors]);
      if (type !== "voice" && type !== "silence") continue;
      expect([isVoice(speech.pitch), isSilence(speech.pitch)]).toEqual([type === "voice", type === "silence"]);
      const { omega, harmonics } = pitchOf(speech.pitch);
      expect(voicedHarmonics(speech.pitch, speech.voicing).map(Number)).toEqual(row.voiced);
      expect(Math.abs(omega - row.w0)).toBeLessThan(1e-5);
      const envelope = decodeEnvelope(harmonics, residualOf(speech), predictor);
      if (type === "voice") predictor = envelope;
      const deviations = envelope.levels.map((level, l) => Math.abs(level - row.log2_magnitudes[l]));
      expect(Math.max(...deviations)).toBeLessThan(1e-3);
    }
  });

  it("matches the reference audio in envelope and level", () => {
    const samples = speechOf(referenceFrames);
    const { correlation, level, bandError } = speechSimilarity(samples, referenceSpeech());
    expect(samples).toHaveLength(referenceSpeech().length);
    expect(correlation).toBeGreaterThanOrEqual(0.98);
    expect(Math.abs(level)).toBeLessThanOrEqual(0.5);
    expect(bandError).toBeLessThanOrEqual(0.5);
    expect(Math.abs(noiseLevel(samples))).toBeLessThanOrEqual(1);
  });

  it("matches every table entry, including those that the recording never uses", () => {
    const book = JSON.parse(readFileSync(sharedPath("vocoder/codebooks.json"), "utf8"));
    expect([FUNDAMENTALS, GAIN_STEPS, BLOCK_LENGTHS]).toEqual([book.f0, book.gain, book.block_lengths]);
    expect(SHAPE_CODEBOOKS).toEqual([book.prba24, book.prba58, book.hoc1, book.hoc2, book.hoc3, book.hoc4]);
    expect(FUNDAMENTALS.map((_, pitch) => pitchOf(pitch).harmonics)).toEqual(book.L);
    for (const [n, frequencies] of book.dual_tones_hz.entries()) {
      const samples = speechOf(repeat(50, encodeVoiceFrame(toneBits(128 + n))));
      for (const hertz of frequencies) expect(amplitudeAt(samples, hertz) / TONE_PEAK).toBeCloseTo(1, 2);
    }
    for (const [pitch, f] of FUNDAMENTALS.entries()) {
      const expected = book.voicing.map((row) =>
        repeat(book.L[pitch], 0).map((_, n) => row[Math.floor(16 * (n + 1) * f)]),
      );
      expect(book.voicing.map((_, voicing) => voicedHarmonics(pitch, voicing).map(Number))).toEqual(expected);
    }
  });
});

describe("frames that are not speech", () => {
  it.each([
    [32, [1000]],
    [133, [770, 1336]],
    [160, [350, 440]],
  ])("plays tone %i as %j Hz, with continuous phase between frames", (id, frequencies) => {
    const samples = speechOf(repeat(50, encodeVoiceFrame(toneBits(id))));
    for (const hertz of frequencies) expect(amplitudeAt(samples, hertz) / TONE_PEAK).toBeCloseTo(1, 2);
    expect(powerDb(samples)).toBeCloseTo(10 * Math.log10((frequencies.length * TONE_PEAK ** 2) / 2), 1);
  });

  it("plays nothing for tone 255", () => {
    expect(speechOf(repeat(3, encodeVoiceFrame(toneBits(255))))).toEqual(new Int16Array(480));
  });

  it.each([
    ["an erasure", ERASURE_FRAME],
    ["an unknown tone", encodeVoiceFrame(toneBits(200))],
    ["four errors in c0", damaged(VOWEL, 4, 0)],
    ["six errors in all", damaged(VOWEL, 3, 3)],
  ])("repeats three times on %s, fading, then mutes, and recovers on valid speech", (_, bad) => {
    const samples = speechOf([...repeat(20, VOWEL), ...repeat(6, bad), ...repeat(3, VOWEL)]);
    const steady = powerDb(frameAt(samples, 19));
    for (const [n, level] of Object.entries({ 20: -1.5, 21: -4.5, 22: -7.5, 28: 0 })) {
      expect(Math.abs(powerDb(frameAt(samples, Number(n))) - steady - level)).toBeLessThan(2);
    }
    expect(frameAt(samples, 24)).toEqual(new Int16Array(160));
  });

  it("mutes while the error rate is high, though each frame can be corrected", () => {
    const samples = speechOf([...repeat(80, damaged(VOWEL, 2, 3)), ...repeat(10, VOWEL)]);
    expect(powerDb(frameAt(samples, 20))).toBeGreaterThan(30);
    expect(frameAt(samples, 79)).toEqual(new Int16Array(160));
    expect(powerDb(frameAt(samples, 89))).toBeGreaterThan(30);
  });

  it("plays silence frames as noise, and does not update the predictor", () => {
    const levelAfter = (between) =>
      powerDb(frameAt(speechOf([...repeat(9, VOWEL), between, VOWEL, ERASURE_FRAME]), 11));
    expect(levelAfter(frameOf(124, 31))).toBeCloseTo(levelAfter(frameOf(124, 0)), 1);
    expect(levelAfter(frameOf(60, 31))).toBeGreaterThan(levelAfter(frameOf(60, 0)) + 10);
    expect(powerDb(speechOf(repeat(5, frameOf(124))))).toBeGreaterThan(10);
  });
});

it("gives the same samples however the frames are grouped, and whatever other calls are decoded meanwhile", () => {
  const [decoder, other] = [new SpeechDecoder(), new SpeechDecoder()];
  const pieces = sentenceFrames[1].flatMap((frame, n) => {
    other.decode(sentenceFrames[0][n]);
    return [...decoder.decode(frame)];
  });
  expect(Int16Array.from(pieces)).toEqual(speechOf(sentenceFrames[1]));
});

it("recovers after arbitrary frames", () => {
  const wellFormed = fc.uint8Array({ minLength: 49, maxLength: 49, max: 1 }).map(encodeVoiceFrame);
  const frame = fc.oneof(wellFormed, fc.uint8Array({ minLength: 9, maxLength: 9 }));
  const clean = speechOf(sentenceFrames[1]).subarray(160 * 40);
  fc.assert(
    fc.property(fc.array(frame, { maxLength: 60, size: "max" }), (junk) => {
      const samples = speechOf([...junk, ...sentenceFrames[1]]).subarray(160 * (junk.length + 40));
      expect(speechSimilarity(samples, clean).correlation).toBeGreaterThan(0.9);
    }),
    { numRuns: 30 },
  );
});
