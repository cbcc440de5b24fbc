import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { GOLAY_23_12, GOLAY_24_12 } from "../../src/dmr/fec/cyclic.js";
import { KERNEL_BUILDS } from "../../src/native/cpu.js";
import { loadAddon } from "../../src/native/load.js";
import { PackedEstimate, PackedResidual } from "../../src/native/vocoder.js";
import { QUANTISER_TABLES } from "../../src/vocoder/quantisers.js";

const rms = (samples) => Math.sqrt([...samples].reduce((total, x) => total + x * x, 0) / samples.length);

/** A flat envelope, which settles at this magnitude. */
function frame({ fundamental = 0.00817, blocks = [1, 0, 0, 0], magnitude = 5000, ...fields }) {
  const packed = new Float64Array(PackedEstimate.length);
  const harmonics = blocks.reduce((a, b) => a + b);
  packed.set([...blocks, Math.log2(magnitude * Math.sqrt(harmonics)) / 2], PackedEstimate.residual);
  for (const [name, value] of Object.entries({ voicing: 255, fundamental, ...fields }))
    packed[PackedEstimate[name]] = value;
  return packed;
}

describe.each(KERNEL_BUILDS)("%s", (build) => {
  const kernels = loadAddon(build);

  const code = new kernels.VoiceFrameCode(GOLAY_24_12.words, GOLAY_23_12.words);
  const newDecoder = (tables = {}) =>
    new kernels.SpeechDecoder(code, new kernels.Quantisers({ ...QUANTISER_TABLES, ...tables }), true);

  /** The last half of `count` equal frames. */
  function steady(fields, decoder = newDecoder(), count = 40) {
    const samples = new Int16Array(count * 160);
    const estimates = Float64Array.from(
      Array(count)
        .fill([...frame(fields)])
        .flat(),
    );
    decoder.decode(new Uint8Array(9 * count), samples, estimates);
    return samples.subarray(count * 80);
  }

  it("makes one harmonic a pure sine, at a pitch that no quantiser has", () => {
    const samples = steady({});
    expect(rms(samples) / (10_000 / Math.SQRT2)).toBeCloseTo(1, 2);
    // A sine is the solution of x[n-1] + x[n+1] = 2·cos(ω)·x[n].
    const cosine = Math.cos(2 * Math.PI * 0.00817);
    expect(rms(samples.subarray(2).map((x, n) => x + samples[n] - 2 * cosine * samples[n + 1]))).toBeLessThan(5);
  });

  it("makes 56 voiced harmonics periodic across frames", () => {
    const samples = steady({ fundamental: 1 / 123, blocks: [11, 13, 15, 17], magnitude: 200 });
    expect(rms(samples) / (400 * Math.sqrt(56 / 2))).toBeCloseTo(1, 1);
    expect(rms(samples.subarray(123).map((x, n) => x - samples[n]))).toBeLessThan(0.003 * rms(samples));
  });

  it("gives noise about the power of voiced harmonics", () => {
    const [voiced, noise] = [255, 0].map((voicing) => rms(steady({ voicing, blocks: [9, 9, 9, 9], magnitude: 200 })));
    expect(Math.abs(20 * Math.log10(noise / voiced))).toBeLessThan(2);
  });

  it("makes a loud harmonic voiced on a poor channel", () => {
    const decoder = newDecoder();
    // Each of these frames has five errors or more, and the error rate then takes long to fall.
    decoder.decode(new Uint8Array(9 * 60).fill(0x5a), new Int16Array(60 * 160));
    const samples = steady({ voicing: 0, fundamental: 1 / 100, magnitude: 1000 }, decoder, 36).subarray(0, 1600);
    expect(rms(samples.subarray(100).map((x, n) => x - samples[n]))).toBeLessThan(0.01 * rms(samples));
  });

  it("limits the total magnitude, and saturates rather than wraps", () => {
    const [loud, louder, quiet] = [1e5, 1e6, 1000].map((magnitude) => steady({ magnitude }));
    expect(rms(loud) / rms(louder)).toBeCloseTo(1, 3);
    expect(loud.filter((x, n) => Math.abs(quiet[n]) > 1700 && x !== (quiet[n] > 0 ? 32767 : -32768))).toHaveLength(0);
  });

  it.each([
    [{ fundamental: Number.NaN }, /fundamental/],
    [{ blocks: [17, 17, 17, 6] }, /number of harmonics/],
    [{ blocks: [18, 0, 0, 0] }, /block/],
    [{ magnitude: Number.NaN }, /level/],
    [{ unknown: 2 }, /unknown/],
  ])("rejects a frame with %j", (fault, message) => {
    expect(() => steady(fault)).toThrow(message);
  });

  it("rejects arrays that are too short", () => {
    expect(() => newDecoder().decode(new Uint8Array(18), new Int16Array(320), frame({}))).toThrow(/too short/);
    expect(() => newDecoder().decode(new Uint8Array(18), new Int16Array(160))).toThrow(/too short/);
    for (const name of ["pitches", "voicings", "gainSteps"])
      expect(() => newDecoder({ [name]: QUANTISER_TABLES[name].subarray(1) })).toThrow(/too short/);
    expect(() => newDecoder({ shapes: QUANTISER_TABLES.shapes.toReversed() })).toThrow(/too short/);
    expect(() => newDecoder({ layout: Array(9).fill(Uint16Array.of(49)) })).toThrow(/position/);
    expect(() => new kernels.SpeechDecoder(code, code, true)).toThrow(/not a Quantisers/);
    const residual = frame({ blocks: [2, 2, 2, 3] }).subarray(PackedEstimate.residual);
    expect(() => kernels.decodeEnvelope(residual, 0, new Float32Array(1), new Float32Array(8))).toThrow(/too short/);
  });

  it("survives any frame within the limits", () => {
    const within = (min, max, count = 1) => Array(count).fill(fc.double({ min, max, noNaN: true }));
    const header = [...within(0.002, 0.1), ...within(0, 1), ...within(0, 255), ...within(0, 1000), ...within(0, 1)];
    const packed = fc.tuple(...header, ...within(1, 14, 4), ...within(-16, 16, PackedResidual.length - 4));
    const decoder = newDecoder();
    const decode = (values) => decoder.decode(new Uint8Array(9), new Int16Array(160), Float64Array.from(values));
    fc.assert(fc.property(packed, decode));
    expect(rms(steady({}, decoder)) / (10_000 / Math.SQRT2)).toBeCloseTo(1, 1);
  });

  it("measures and amplifies speech", () => {
    const samples = new Int16Array(480).fill(3).fill(-1000, 160, 320).fill(-32768, 479);
    expect(kernels.measureLevel(samples.subarray(0, 320), 1e4)).toEqual({ peak: 1000, energy: 16e7, frames: 1 });
    kernels.amplify(samples, 2.6);
    expect([0, 160, 479].map((n) => samples[n])).toEqual([8, -2600, -32768]);
  });
});
