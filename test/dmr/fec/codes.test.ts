import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bitsOf, concat, pack, unpack } from "../../../src/common/bits.js";
import { CHECKS, CONFIRMED_CHECKS } from "../../../src/dmr/burst/checks.js";
import { DataType } from "../../../src/dmr/burst/data-types.js";
import { BPTC_196, EMBEDDED_LC_BPTC, SHORT_LC_BPTC, SINGLE_BURST_BPTC } from "../../../src/dmr/fec/bptc.js";
import * as cyclicCodes from "../../../src/dmr/fec/cyclic.js";
import { FieldDecoder } from "../../../src/dmr/fec/field-decoder.js";
import { toSoftBits } from "../../../src/dmr/fec/likelihood.js";
import { encodeTrellis, TrellisListDecoder } from "../../../src/dmr/fec/trellis.js";
import {
  correctVoiceFrames,
  decodeVoiceFrame,
  encodeVoiceFrame,
  FRAME_INTERLEAVE,
} from "../../../src/dmr/fec/voice-frame.js";

const cyclic = { ...cyclicCodes };
const bits = (length) => fc.uint8Array({ minLength: length, maxLength: length, max: 1 });
const positions = (length, count) => fc.uniqueArray(fc.nat(length - 1), { minLength: count, maxLength: count });
const flipped = (word, at) => word.map((bit, n) => bit ^ Number(at.includes(n)));
const erased = (word, at) => toSoftBits(word).map((value, n) => (at.includes(n) ? 0 : value));

function shortCode(name, distance) {
  const code = cyclic[name];
  const decoder = new FieldDecoder(code, Uint16Array.from(Array(code.length).keys()));
  const encode = (message) => bitsOf(code.encode(Number.parseInt(message.join(""), 2)), code.length);
  const decode = (soft) => bitsOf(decoder.decode(soft).message, code.dimension);
  return { name, distance, length: code.length, dimension: code.dimension, encode, decode };
}

function productCode(name, code, distance) {
  const { length, dimension } = code;
  const [encode, decode] = [(message) => code.encode(message), (soft) => code.decode(soft).message];
  return { name, distance, length, dimension, encode, decode };
}

const SHORT_CODES = [
  shortCode("HAMMING_7_4", 3),
  shortCode("HAMMING_13_9", 3),
  shortCode("HAMMING_15_11", 3),
  shortCode("HAMMING_16_11", 4),
  shortCode("HAMMING_17_12", 3),
  shortCode("QR_16_7", 6),
  shortCode("GOLAY_20_8", 8),
  shortCode("GOLAY_23_12", 7),
  shortCode("GOLAY_24_12", 8),
];

const trellis = {
  name: "the rate 3/4 trellis",
  // Hamming distance. The code is designed for Euclidean distance between symbols instead.
  distance: 2,
  length: 196,
  dimension: 144,
  encode: (message) => encodeTrellis(pack(message)),
  decode: (soft) => unpack(new TrellisListDecoder(soft).paths(1).next().value.payload),
};

describe.each([
  ...SHORT_CODES,
  productCode("BPTC(196,96)", BPTC_196, 9),
  productCode("the embedded LC's BPTC", EMBEDDED_LC_BPTC, 8),
  productCode("the single burst's BPTC", SINGLE_BURST_BPTC, 8),
  productCode("the short LC's BPTC", SHORT_LC_BPTC, 6),
  trellis,
])("$name", ({ distance, length, dimension, encode, decode }) => {
  it("corrects errors up to half its distance", () => {
    const errors = fc.nat((distance - 1) >> 1).chain((count) => positions(length, count));
    fc.assert(
      fc.property(bits(dimension), errors, (message, at) => {
        expect(decode(toSoftBits(flipped(encode(message), at)))).toEqual(message);
      }),
    );
  });

  it("fills erasures up to its distance", () => {
    fc.assert(
      fc.property(bits(dimension), positions(length, distance - 1), (message, at) => {
        expect(decode(erased(encode(message), at))).toEqual(message);
      }),
    );
  });
});

it.each(SHORT_CODES)("$name has minimum distance $distance", ({ name, distance }) => {
  expect(Math.min(...cyclic[name].words.slice(1).map(cyclic.weight))).toBe(distance);
});

it("BPTC(196,96) corrects far beyond its minimum distance when the wrong bits have low confidence", () => {
  fc.assert(
    fc.property(bits(99), positions(196, 25), (message, at) => {
      const soft = toSoftBits(BPTC_196.encode(message)).map((value, n) => (at.includes(n) ? -value / 10 : value));
      expect(BPTC_196.decode(soft).message).toEqual(message);
    }),
  );
});

it("the trellis list decoder includes the sent codeword after any single bit error", () => {
  fc.assert(
    fc.property(bits(144), fc.nat(195), (message, at) => {
      const paths = [...new TrellisListDecoder(toSoftBits(flipped(trellis.encode(message), [at]))).paths(0.02)];
      expect(paths.map(({ payload }) => payload)).toContainEqual(pack(message));
      expect(paths.reduce((sum, { probability }) => sum + probability, 0)).toBeLessThan(1.0001);
    }),
  );
});

it("soft and hard decoding both correct three errors in each Golay codeword of a voice frame", () => {
  fc.assert(
    fc.property(bits(49), positions(24, 3), positions(23, 3), (message, inC0, inC1) => {
      const frame = encodeVoiceFrame(message);
      const at = [...inC0, ...inC1.map((n) => 24 + n)].map((n) => FRAME_INTERLEAVE[n]);
      const received = flipped(unpack(frame), at);
      expect(decodeVoiceFrame(pack(received))).toEqual({ bits: message, errors: [3, 3] });
      const halves = [received, received.subarray(0, 36), new Uint8Array(48), received.subarray(36), unpack(frame)];
      expect(correctVoiceFrames(toSoftBits(concat(...halves)))).toMatchObject(
        [6, 6, 0].map((errors) => ({ frame, errors })),
      );
    }),
  );
});

describe("CRC and RS checks", () => {
  const OCTETS = { [DataType.rateThreeQuarters]: 18, [DataType.rateOne]: 24 };
  const all = Object.entries({ ...CHECKS, ...CONFIRMED_CHECKS });

  it.each(all)("of data type %s pass, and fail after any single bit error", (dataType, check) => {
    const length = 8 * (OCTETS[dataType] ?? 12);
    fc.assert(
      fc.property(bits(length - check.bits), fc.nat(length - 1), (content, at) => {
        const payload = check.encode(content);
        expect([check.passes(payload), check.passes(pack(flipped(unpack(payload), [at])))]).toEqual([true, false]);
      }),
    );
  });

  it("are masked so that a block passes only the check of its own data type", () => {
    const types = Object.values(CHECKS);
    for (const check of types) {
      const payload = check.encode(bitsOf(0x123456789ab, 96 - check.bits));
      expect(types.filter((other) => other.passes(payload))).toEqual([check]);
    }
  });

  it("RS(12,9) decoded jointly with the BPTC corrects errors that the BPTC alone cannot", () => {
    const check = CHECKS[DataType.voiceHeader];
    const expand = (content) => concat([0, 0, 0], unpack(check.encode(content)));
    const jointDecode = BPTC_196.subcodeDecoder(72, expand);
    fc.assert(
      fc.property(bits(72), fc.integer({ min: 3, max: 98 }), (content, cell) => {
        const message = expand(content);
        // The codeword of a message that differs in one bit, which is one RS symbol.
        const soft = toSoftBits(BPTC_196.encode(flipped(message, [cell])));
        const sent = toSoftBits(BPTC_196.encode(message));
        const misleading = soft.map((value, n) => (value === sent[n] ? value : value / 4));
        expect(BPTC_196.decode(misleading).message).not.toEqual(message);
        expect(jointDecode(misleading).message).toEqual(message);
      }),
    );
  });
});
