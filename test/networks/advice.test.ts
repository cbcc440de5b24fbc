import { expect, test } from "vitest";
import { adviceOn } from "../../src/networks/advice.js";
import { callStart } from "../support/events.js";

const channelOf = (mode: string) => ({ station: { mode } });

test("a wake-up is a mistake only at a simplex hotspot", () => {
  const wakeUp = { type: "csbk", name: "BS_Dwn_Act" };
  expect(adviceOn(wakeUp, channelOf("direct"), 1)).toContain("Program its channel as simplex");
  expect(adviceOn(wakeUp, channelOf("base"), 1)).toBeNull();
});

test("a colour code is a mistake only if the link passes on another", () => {
  const advice = [3, null, 1].map((passed) => adviceOn(callStart({ colourCode: 3 }), channelOf("direct"), passed));
  expect(advice).toEqual([null, null, expect.stringContaining("Program the radio with colour code 1")]);
});
