import fc from "fast-check";
import { expect, it } from "vitest";
import { bitsOf } from "../../../src/common/bits.js";
import { GOLAY_20_8, HAMMING_7_4, QR_16_7 } from "../../../src/dmr/fec/cyclic.js";
import { ExhaustiveDecoder } from "../../../src/dmr/fec/exhaustive.js";
import { evidenceOfPair, reliabilityOf } from "../../../src/dmr/fec/likelihood.js";

const floats = (length, min, max) => fc.float32Array({ minLength: length, maxLength: length, min, max, noNaN: true });
const word = fc.uint8Array({ minLength: 48, maxLength: 48, max: 1 });

it("gives two words the same evidence together as one by one", () => {
  fc.assert(
    fc.property(floats(50, -20, 20), word, word, (soft, ...words) => {
      const alone = words.map((each) => expect.closeTo(reliabilityOf(soft, 2, each, 0).evidence, 6));
      expect(evidenceOfPair(soft, 2, ...words)).toEqual(alone);
    }),
  );
});

it.each([HAMMING_7_4, QR_16_7, GOLAY_20_8])(
  "never overstates a clean word's margin in a code of $length bits",
  (code) => {
    const decoder = new ExhaustiveDecoder(code);
    fc.assert(
      fc.property(fc.nat(code.words.length - 1), floats(code.length, 1, 12), (message, magnitudes) => {
        const bits = bitsOf(code.encode(message), code.length);
        const soft = magnitudes.map((magnitude, n) => (bits[n] ? -magnitude : magnitude));
        const ranked = Array.from(code.words, (_, each) => decoder.reliabilityOfMessage(soft, each));
        const margin = Math.min(...ranked.toSpliced(message, 1).map(({ discrepancy }) => discrepancy));
        const { best, reliability } = decoder.decode(soft);
        expect(best).toBe(message);
        expect(reliability.evidence).toBeCloseTo(ranked[message].evidence, 6);
        // The search ranks words to 12 bits of precision.
        expect(reliability.margin).toBeLessThan(1.001 * margin);
        expect(reliability.margin).toBeGreaterThan(0.999 * Math.min(margin, 12));
      }),
    );
  },
);
