import { expect, it } from "vitest";
import { kernels } from "../../src/native/kernels.js";
import { Random } from "../../src/simulator/random.js";

const SYMBOLS = 144;

function tunedToNoise() {
  const random = new Random(1);
  const samples = Float32Array.from({ length: 9600 }, () => random.uniform(-0.1, 0.1));
  const bank = new kernels.FilterBank(48_000, false, 0.2, 0);
  for (let from = 0; from < samples.length / 2; ) from += bank.write(samples, from, bank.results[0]);
  const demodulator = new kernels.Demodulator(bank, 0, new Float32Array(24).fill(3));
  demodulator.tune(100, SYMBOLS, 0, 1, false);
  return demodulator;
}

it.each([
  ["slice", [1]],
  ["detectSequence", [1, 0.001, 0.65, null]],
  ["detectCoherently", [1, 0.001, 0.05, null]],
  ["equalise", [1, null]],
])("%s writes every soft bit, and nothing beyond", (method, settings) => {
  const soft = new Float32Array(2 * SYMBOLS + 2).fill(Number.NaN);
  tunedToNoise()[method](...settings, soft);
  expect(soft.findIndex(Number.isNaN)).toBe(2 * SYMBOLS);
  expect(soft.at(-1)).toBeNaN();
});
