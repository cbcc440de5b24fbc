import { describe, expect, it } from "vitest";
import { GOLAY_23_12, GOLAY_24_12, HAMMING_7_4, QR_16_7 } from "../../src/dmr/fec/cyclic.js";
import { KERNEL_BUILDS } from "../../src/native/cpu.js";
import { loadAddon } from "../../src/native/load.js";
import { Random } from "../../src/simulator/random.js";

const CODES = [HAMMING_7_4, QR_16_7, GOLAY_23_12, GOLAY_24_12];

const random = new Random(1);
const floats = (length, min, max) => new Float32Array(length).map(() => random.uniform(min, max));
const signed = (soft, word) => [...soft].map((llr, n) => ((word >> (soft.length - 1 - n)) & 1 ? -llr : llr));
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe.each(KERNEL_BUILDS)("%s", (build) => {
  const { Codebook } = loadAddon(build);

  it.each(CODES)("ranks the words of ($length, $dimension) as a plain search does", ({ words, length }) => {
    const codebook = new Codebook(words, length);
    for (let trial = 0; trial < 5; trial++) {
      const soft = floats(length, -6, 6);
      const costs = [...words].map((word) => sum(signed(soft, word).map((llr) => Math.max(0, -llr))));
      codebook.decode(soft);
      const [best, runnerUp, first, second] = codebook.results;
      const lowest = costs
        .toSorted((a, b) => a - b)
        .slice(0, 2)
        .map((cost) => expect.closeTo(cost, 2));
      expect([best, runnerUp, costs[first], costs[second]]).toEqual([...lowest, ...lowest]);
    }
  });

  it.each(CODES)("weighs the words of ($length, $dimension) by likelihood and priors", ({ words, length }) => {
    const [soft, rows, columns] = [floats(length, -2, 2), floats(words.length / 8, 0.1, 1), floats(8, 0.1, 1)];
    const likelihoodOf = (word) => signed(soft, word).reduce((product, llr) => product / (1 + Math.exp(-llr)), 1);
    const joint = [...words].map((word, n) => likelihoodOf(word) * rows[n >> 3] * columns[n & 7]);
    const rowSums = [...rows].map((_, row) => sum(joint.slice(8 * row, 8 * row + 8)));
    const columnSums = [...columns].map((_, column) => sum(joint.filter((_, n) => n % 8 === column)));
    const [codebook, weights] = [new Codebook(words, length), new Float32Array(words.length + rows.length + 8)];
    codebook.weigh(soft, rows, columns, weights);
    const errors = [...joint, ...rowSums, ...columnSums].map((value, n) => Math.abs(weights[n] / value - 1));
    expect(Math.max(...errors)).toBeLessThan(1e-4);
    expect(codebook.results[0] / sum(joint)).toBeCloseTo(1, 4);
  });

  it("rejects a code that is not linear", () => {
    expect(() => new Codebook(HAMMING_7_4.words.with(3, 1), 7)).toThrow(/linear/);
  });
});
