import { expect, test } from "vitest";
import { clamp, decibels, mean, rounded } from "../../src/common/numbers.js";

test("clamp keeps NaN out", () => {
  expect([-2, 0.5, 2, Number.NaN].map((value) => clamp(value, -1, 1))).toEqual([-1, 0.5, 1, -1]);
});

test("rounded gives short decimals, and no negative zero", () => {
  expect([rounded(decibels(2), 1), rounded(mean([0.1, 0.2]), 2), rounded(-0.01, 1)]).toEqual([3, 0.15, 0]);
});
