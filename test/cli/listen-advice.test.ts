import { BehaviorSubject, from } from "rxjs";
import { expect, it } from "vitest";
import { ListenAdvice } from "../../src/cli/listen-advice.js";
import { newCrystal } from "../../src/rx/crystal/estimate.js";
import { SimulatedTuner } from "../../src/simulator/tuner.js";
import { listen, SEED, talker, times } from "../support/receiver.js";

const [RATE, CENTER, OFFSET] = [96_000, 439_400_000, 12_500];
const frequency = CENTER + OFFSET;

function adviceOn(ppm, addTo) {
  const tuner = addTo(new SimulatedTuner({ rate: RATE, center: CENTER, ppm, gain: 40, seed: SEED }));
  const blocks = times(400, () => tuner.nextBlock());
  const crystal = new BehaviorSubject(newCrystal());
  const { events } = listen(blocks, { rate: RATE, center: CENTER, offsets: [OFFSET], spectrum: true, crystal });
  const said = [];
  const advice = new ListenAdvice([{ name: String(OFFSET), frequency, source: "test" }], (line) => said.push(line));
  advice.start({ events: from(events.filter(({ type }) => type !== "burst")), request: () => () => {} });
  return said;
}

it("does not call DMR another mode while the crystal is being learned", () => {
  const said = adviceOn(5, (tuner) => tuner.add({ runs: talker(1001, 10), frequency, snr: 20, start: 3.7 }));
  expect(said).toEqual([expect.stringContaining("No signal.")]);
});

it("names analogue FM once", () => {
  const said = adviceOn(0, (tuner) => tuner.addAnalogue({ frequency, snr: 20 }));
  expect(said).toEqual([expect.stringContaining("not DMR")]);
});
