/** Invalid arguments must throw, and extreme sample values must not crash. Also run under the sanitizers. */
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { GOLAY_23_12, GOLAY_24_12, HAMMING_7_4 } from "../../src/dmr/fec/cyclic.js";
import { KERNEL_BUILDS } from "../../src/native/cpu.js";
import { loadAddon } from "../../src/native/load.js";
import { discriminate } from "../../src/simulator/discriminator.js";
import { controlChannel, listen, render } from "../support/receiver.js";

const floats = (length, value = 1) => new Float32Array(length).map((_, n) => value * Math.sin((n * n) % 997));
const SAMPLES = floats(20_000);
const EXTREME_VALUES = [Number.NaN, Infinity, 3e38, 1e-40, 0];
const invalidValue = fc.constantFrom(
  ...[undefined, null, "7", true, 1n, Symbol.iterator, {}, [], [null], [{ positions: [9999], checks: [] }], () => {}],
  ...[-1, 0, 0.5, 1, 167, 257, 2 ** 31, -(2 ** 53), 1e14, Number.NaN, Infinity],
  ...[new Float32Array(0), new Float32Array(3), new Float64Array(400), new Uint8Array(1), new Uint32Array(3)],
  ...[new Int16Array(999), new DataView(new ArrayBuffer(8)), new Uint8Array(392).fill(255), floats(192)],
  ...EXTREME_VALUES.map((value) => floats(4800, value)),
);

describe.each(KERNEL_BUILDS)("%s", (build) => {
  const kernels = loadAddon(build);
  const filledBank = (real) => {
    const bank = new kernels.FilterBank(48000, real, 0.5, 0);
    bank.write(SAMPLES, 0, 1000);
    return bank;
  };
  const demodulator = (real) => [
    "Demodulator",
    () => [filledBank(real), 100, floats(48, 3)],
    {
      search: () => [100, 72, true],
      measurePower: () => [100, 100],
      cancelSpur: () => [100, 50],
      measureInterference: () => [100],
      tune: () => [100, 144, 50, 1, false],
      slice: () => [1, floats(288)],
      detectSequence: () => [1, 0.1, 0.7, floats(288), floats(288)],
      detectCoherently: () => [1, 0.1, 0.05, floats(288), floats(288)],
      classifyRipple: () => [],
      equalise: () => [1, floats(288), floats(288)],
      subtract: () => [100, 50, 1, true],
    },
  ];
  const identity = () => new Uint8Array(4 * 8).map((_, n) => Number(n % 4 === n >> 3));

  /** Each class, with valid arguments for its constructor and for its methods, in a valid call order. */
  const CLASSES = [
    [
      "FilterBank",
      () => [48000, false, 0.1, 0],
      {
        meter: () => [true],
        write: () => [floats(4800), 0, 100],
        writeSilence: () => [99, 200],
        takePowers: () => [floats(4096)],
        takeClipping: () => [],
      },
    ],
    demodulator(false),
    demodulator(true),
    ["Modulator", () => [floats(99, 3), floats(99)], { addTo: () => [floats(2000), -3, 0.1, 500] }],
    [
      "Codebook",
      () => [HAMMING_7_4.words, 7],
      { decode: () => [floats(7)], weigh: () => [floats(7), floats(2), floats(8), floats(26)] },
    ],
    [
      "FieldDecoder",
      () => [HAMMING_7_4.words, Uint16Array.of(0, 1, 2, 3, 4, 5, 8)],
      { decode: () => [floats(9), floats(4)] },
    ],
    [
      "VoiceFrameCode",
      () => [GOLAY_24_12.words, GOLAY_23_12.words],
      { decode: () => [new Uint8Array(9)], correct: () => [floats(264), new Uint8Array(27)] },
    ],
    ["WordFitter", () => [], { fit: () => [floats(50), 2, 48, new Uint8Array(96)] }],
    [
      "OrderedStatistics",
      () => [identity(), new Uint8Array(8), 2, 24],
      { decode: () => [floats(8), floats(8), 2, new Uint8Array(8)] },
    ],
    [
      "ProductDecoder",
      () => [[{ positions: [0, 1, 2], checks: [1, 1, 1] }], 3],
      { decode: () => [floats(3), 2, floats(3)] },
    ],
  ];

  it.each(CLASSES)("%s accepts valid arguments, and throws if they are missing", (name, validArgs, methods) => {
    const object = new kernels[name](...validArgs());
    for (const [method, args] of Object.entries(methods)) {
      object[method](...args());
      if (args().length) expect(() => object[method]()).toThrow();
      expect(() => object[method].apply({}, args())).toThrow();
    }
    if (validArgs().length) expect(() => new kernels[name]()).toThrow();
  });

  it.each(CLASSES)("%s does not crash on any invalid argument", (name, validArgs, methods) => {
    const steps = Object.keys(methods).length + 1;
    let rejections = 0;
    fc.assert(
      fc.property(fc.nat(steps - 1), fc.nat(4), invalidValue, (invalidStep, argIndex, value) => {
        const at = (step, args) =>
          step === invalidStep && args.length ? args.with(argIndex % args.length, value) : args;
        try {
          const object = new kernels[name](...at(0, validArgs()));
          for (const [n, [method, args]] of Object.entries(methods).entries()) object[method](...at(n + 1, args()));
        } catch (error) {
          expect(error).toBeInstanceOf(Error);
          rejections++;
        }
      }),
      { numRuns: 400 },
    );
    expect(rejections).toBeGreaterThan(120);
  });
});

it.each(EXTREME_VALUES)("the receiver recovers after a run of samples scaled by %f", (scale) => {
  const { runs, payloads } = controlChannel(40);
  const iq = render([{ runs, snr: 12 }]);
  for (const [signal, samples] of [
    ["discriminator", discriminate(iq)],
    ["iq", iq],
  ]) {
    const corrupted = samples.map((value, n) => (Math.abs(n / samples.length - 0.3) < 0.05 ? scale * value : value));
    expect(listen(corrupted, { signal }).of("csbk").at(-1).payload).toBe(payloads.at(-1));
  }
});
