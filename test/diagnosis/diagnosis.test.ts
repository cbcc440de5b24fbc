import { expect, it } from "vitest";
import { diagnose } from "../../src/diagnosis/diagnose.js";
import { noObservations, observe } from "../../src/diagnosis/observe.js";
import { emptyFrames, repeaterSignal } from "../../src/simulator/stations.js";
import { addCarrier, listen, noise, render, speech, talker } from "../support/receiver.js";

const [RATE, CENTER, OFFSET] = [250_000, 439_000_000, 50_000];
const CHANNEL = { name: String(OFFSET), frequency: CENTER + OFFSET, source: "test" };

const eventsOf = (iq, more) =>
  listen(iq, { rate: RATE, center: CENTER, offsets: [OFFSET], spectrum: true, ...more }).events;
const diagnosisOf = (events) => diagnose(events.reduce(observe, noObservations(CHANNEL)));
const carrier = (amplitude, frequencyAt) => addCarrier(noise(1.5, RATE), RATE, amplitude, frequencyAt);
const idleRepeater = () => render([{ runs: repeaterSignal(7, emptyFrames(25), []), frequency: OFFSET }], RATE);

it.each([
  ["no-signal", () => noise(1.5, RATE)],
  ["not-dmr", () => carrier(0.05, (time) => OFFSET + speech(time))],
  ["not-dmr", () => carrier(0.008, (time) => OFFSET + speech(time))],
  ["spur", () => carrier(0.05, () => OFFSET + 700)],
  ["signal-nearby", () => carrier(0.5, (time) => OFFSET + 12_500 + speech(time))],
  ["clipping", () => carrier(1.5, () => -70_000).map((value) => Math.max(-1, Math.min(1, value)))],
  ["idle", idleRepeater],
  [undefined, () => render([{ runs: talker(1001), frequency: OFFSET }], RATE)],
])("finds %s", (cause, samples) => {
  expect(diagnosisOf(eventsOf(samples()))?.cause).toBe(cause);
});

it("names the colour code that is filtered out", () => {
  expect(diagnosisOf(eventsOf(idleRepeater(), { colourCodes: [1] }))).toMatchObject({
    cause: "filtered",
    finding: expect.stringContaining("colour code 7"),
  });
});

it("allows for the crystal in placing a signal, until that is known", () => {
  const events = eventsOf(carrier(0.5, (time) => OFFSET - 20_000 + speech(time)));
  expect(diagnosisOf(events).advice).toMatch("may be on this channel");
  const known = { type: "source.ppm", name: "test", ppm: 0, applied: true };
  expect(diagnosisOf([known, ...events]).finding).toMatch(/^No signal here/);
});

const clipping = { type: "source.clipping", name: "test", clipping: true };
const gain = (lowest) => ({ type: "source.gain", name: "test", lowest });
const call = { type: "call.start", channel: CHANNEL.name, streamTime: 0 };

it.each([
  [[clipping, gain(false)], /^no-signal/],
  [[clipping, gain(true)], /^clipping .*attenuator/],
  [[{ ...clipping, name: "other" }], /^no-signal/],
  [[{ ...call, encrypted: true }], /^encrypted/],
  [[call, { type: "source.ppm", name: "test", ppm: 31, applied: true }], /^no-signal/],
  [[{ type: "source.lost", name: "test", reason: "Unplugged." }], /^source-lost/],
])("reads %j", (events, expected) => {
  const { cause, advice } = diagnosisOf(events);
  expect(`${cause} ${advice}`).toMatch(expected);
});
