import fc from "fast-check";
import { expect, it } from "vitest";
import { bitsOf, concat } from "../../../src/common/bits.js";
import { sum } from "../../../src/common/numbers.js";
import { GOLAY_20_8, HAMMING_7_4, QR_16_7 } from "../../../src/dmr/fec/cyclic.js";
import { FieldDecoder } from "../../../src/dmr/fec/field-decoder.js";
import { evidenceOfPair, reliabilityOf } from "../../../src/dmr/fec/likelihood.js";

const floats = (length, min, max) => fc.float32Array({ minLength: length, maxLength: length, min, max, noNaN: true });
const word = fc.uint8Array({ minLength: 48, maxLength: 48, max: 1 });

it("measures a word's reliability as defined, whatever its length", () => {
  fc.assert(
    fc.property(floats(50, -40, 40), word, fc.integer({ min: 1, max: 48 }), (soft, whole, length) => {
      const agreements = Array.from(whole.subarray(0, length), (bit, n) => (bit ? -soft[2 + n] : soft[2 + n]));
      const logProbability = sum(agreements.map((llr) => -Math.log1p(Math.exp(-llr))));
      const errors = agreements.filter((llr) => llr < 0);
      expect(reliabilityOf(soft, 2, whole.subarray(0, length), 1, 5)).toEqual({
        discrepancy: expect.closeTo(-sum(errors), 2),
        margin: expect.closeTo(5 + sum(errors), 2),
        evidence: expect.closeTo((length - 1) * Math.LN2 + logProbability, 1),
        errors: errors.length,
      });
    }),
  );
});

it("gives two words the same evidence together as one by one", () => {
  fc.assert(
    fc.property(floats(50, -20, 20), word, word, (soft, ...words) => {
      const [first, second] = words.map((each) => expect.closeTo(reliabilityOf(soft, 2, each, 0).evidence, 6));
      expect(evidenceOfPair(soft, 2, concat(...words))).toEqual({ first, second });
    }),
  );
});

it("reads a field from its positions, adds the priors, and gives the runner-up", () => {
  const decoder = new FieldDecoder(HAMMING_7_4, Uint16Array.of(12, 10, 8, 6, 4, 2, 0));
  // 0001011 is a codeword. Its last bit is wrong here, and its other two ones are weak.
  const soft = Float32Array.of(3, 99, -1, 99, 9, 99, -1, 99, 9, 99, 9, 99, 9);
  expect(decoder.decode(soft)).toMatchObject({ message: 0, discrepancy: 2, margin: 1, errors: 2 });
  expect(decoder.runnerUp()).toMatchObject({ message: 1, discrepancy: 3, margin: -1, errors: 1 });
  expect(decoder.decode(soft, Float32Array.of(0, 0, 0, -4))).toMatchObject({ message: 1, margin: 3, errors: 1 });
});

it.each([HAMMING_7_4, QR_16_7, GOLAY_20_8])(
  "never overstates a clean word's margin in a code of $length bits",
  (code) => {
    const decoder = new FieldDecoder(code, Uint16Array.from(Array(code.length).keys()));
    fc.assert(
      fc.property(fc.nat(code.words.length - 1), floats(code.length, 1, 12), (message, magnitudes) => {
        const bits = bitsOf(code.encode(message), code.length);
        const soft = magnitudes.map((magnitude, n) => (bits[n] ? -magnitude : magnitude));
        const ranked = Array.from(code.words, (each) =>
          reliabilityOf(soft, 0, bitsOf(each, code.length), code.dimension),
        );
        const margin = Math.min(...ranked.toSpliced(message, 1).map(({ discrepancy }) => discrepancy));
        const reliability = decoder.decode(soft);
        expect(reliability.message).toBe(message);
        expect(reliability.evidence).toBeCloseTo(ranked[message].evidence, 4);
        // The search ranks words to 12 bits of precision.
        expect(reliability.margin).toBeLessThan(1.001 * margin);
        expect(reliability.margin).toBeGreaterThan(0.999 * Math.min(margin, 12));
      }),
    );
  },
);
