import { expect, it, vi } from "vitest";
import { Detector } from "../../src/dmr/phy/detector.js";
import { controlChannel, listen, render, times } from "../support/receiver.js";

it("does not equalise the fragments of bursts that a strong repeater leaves as it keys up and down", () => {
  const equalise = vi.spyOn(Detector.prototype, "equalise");
  const { runs, payloads } = controlChannel(10);
  const received = listen(render(times(8, (n) => ({ runs, snr: 22, start: 0.1 + 0.9133 * n })))).of("csbk");
  expect(received).toHaveLength(8 * payloads.length);
  expect(equalise.mock.calls.length).toBeLessThan(4);
});
