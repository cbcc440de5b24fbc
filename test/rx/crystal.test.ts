import { BehaviorSubject, Subject } from "rxjs";
import { expect, it } from "vitest";
import { newCrystal, stepCrystal } from "../../src/rx/crystal/estimate.js";
import { receive } from "../../src/rx/receive.js";
import { emptyFrames, repeaterSignal } from "../../src/simulator/stations.js";
import { SimulatedTuner } from "../../src/simulator/tuner.js";
import { monitorChannel } from "../../src/tx/channel-monitor.js";
import { BASE, controlChannel, listen, over, SEED, talker, times } from "../support/receiver.js";

const [RATE, CENTER, TOWN] = [192_000, 439_400_000, 439_412_500];

const repeater = (frequency, source, more) => {
  const runs = repeaterSignal(7, [...emptyFrames(4), ...over(BASE, source, 4).bursts], []);
  return { runs, frequency, snr: 20, every: 2.1, ...more };
};

function receiveFrom(air, { ppm, seconds = 6, channels = [TOWN], known, center = CENTER, ...more }) {
  const { rateError, clockFrom = 0, ...options } = more;
  const tuner = new SimulatedTuner({ rate: RATE, center, ppm, gain: 40, seed: SEED });
  for (const each of air) tuner.add(each);
  const crystal = new BehaviorSubject(newCrystal(known));
  const history = [];
  crystal.subscribe((each) => history.push(each));
  const blocks = times(50 * seconds, (n) => ({ ...tuner.nextBlock(), ...(n >= 50 * clockFrom && { rateError }) }));
  const offsets = channels.map((frequency) => frequency - center);
  const received = listen(blocks, { rate: RATE, center, offsets, crystal, ...options });
  const wholeCalls = received.of("call.end").filter(({ bursts }) => bursts === 24);
  return { ...received, crystal: crystal.value, history, wholeCalls };
}

it.each([-100, -28.4, -5, 0, 14.2, 57, 100])("learns %d ppm from one repeater", (ppm) => {
  const { crystal, history, wholeCalls } = receiveFrom([repeater(TOWN, 1001)], { ppm });
  expect(history.filter(({ alternative }) => alternative !== null)).toEqual([]);
  expect(crystal).toMatchObject({ ppm: expect.closeTo(ppm, 0), status: "confirmed" });
  expect(Math.abs(wholeCalls.at(-1).frequencyError)).toBeLessThan(250);
});

it("learns from one handheld, but does not trust it for transmitting", () => {
  const { crystal, wholeCalls } = receiveFrom([{ runs: talker(1001, 4), frequency: TOWN, snr: 10, every: 2.5 }], {
    ppm: -44,
    seconds: 8,
  });
  expect(crystal).toMatchObject({ ppm: expect.closeTo(-44, 0), status: "locked" });
  expect(wholeCalls).not.toEqual([]);
});

it("learns at VHF, on the 5 kHz raster", () => {
  const options = { ppm: 62, center: 145_300_000, channels: [], discover: {} };
  const { of } = receiveFrom([repeater(145_330_000, 1001)], options);
  expect(of("channel.found")).toMatchObject([{ frequency: 145_330_000 }]);
});

it.each([23, 31, -54, 62])("reports nothing of the neighbour that %d ppm puts where the channel should be", (ppm) => {
  const neighbour = TOWN + 12_500 * Math.round(ppm / 28.4);
  const { crystal, of } = receiveFrom([repeater(neighbour, 2002)], { ppm, seconds: 4 });
  expect(crystal.ppm).toBeCloseTo(ppm, 0);
  expect([...of("call.start"), ...of("call.end"), ...of("burst")]).toEqual([]);
});

/** When the first call is published, in seconds of samples. */
function firstCallAt(air, ppm, known) {
  const tuner = new SimulatedTuner({ rate: RATE, center: CENTER, ppm, gain: 40, seed: SEED });
  tuner.add(air);
  const channels = [{ name: "town", offset: TOWN - CENTER, frequency: TOWN, colourCodes: null, slots: null }];
  const crystal = new BehaviorSubject(newCrystal(known));
  const settings = { name: "test", channels, crystal, callIdPrefix: "t", wanted: {} };
  const [blocks, events] = [new Subject(), []];
  const input = { signal: "iq", rate: RATE, center: CENTER, live: false };
  blocks.pipe(receive(settings, input)).subscribe((event) => events.push(event));
  let count = 0;
  for (; count < 300 && !events.some(({ type }) => type === "call.start"); count++) blocks.next(tuner.nextBlock());
  return count / 50;
}

it("delays a first call only if it is off frequency and nothing is known of the crystal", () => {
  const air = repeater(TOWN, 1001);
  const undelayed = firstCallAt(air, 0, { fixed: 0 });
  expect([firstCallAt(air, 1), firstCallAt(air, 5, { remembered: 1 })]).toEqual([undelayed, undelayed]);
  expect(firstCallAt(air, 5)).toBeGreaterThan(undelayed);
  expect(firstCallAt(air, 5)).toBeLessThan(2);
});

it("loses nothing of the channel's own call while it waits for the crystal", () => {
  expect(receiveFrom([repeater(TOWN, 1001)], { ppm: 5, seconds: 2.2 }).wholeCalls).toHaveLength(1);
});

it("releases a carrier that is too short to measure", () => {
  expect(firstCallAt({ runs: talker(1001, 1), frequency: TOWN, snr: 20 }, 5)).toBeLessThan(4.5);
});

it.each([28.4, -56.9])("names the other error that fits at %d ppm, until a second carrier decides", (ppm) => {
  const air = [repeater(TOWN + 12_500 * Math.round(ppm / 28.4), 2002), repeater(TOWN, 1001, { start: 4 })];
  const { history, crystal } = receiveFrom(air, { ppm, seconds: 10 });
  const candidates = [history[1].ppm, history[1].alternative].sort((a, b) => Math.abs(a) - Math.abs(b));
  expect(candidates).toEqual([expect.closeTo(0, 0), expect.closeTo(ppm, 0)]);
  expect(crystal).toMatchObject({ ppm: expect.closeTo(ppm, 0), alternative: null });
});

it.each([
  ["a neighbour under a crystal that is a channel off", repeater(TOWN + 12_500, 2002), 28.4],
  ["a hotspot whose symbol clock is a channel off", repeater(TOWN, 1001, { clockError: 28.4 }), 0],
])("tells %s by the system's clock", (_, carrier, ppm) => {
  const { crystal } = receiveFrom([carrier], { ppm, seconds: 3, rateError: { ppm: ppm + 4, sigma: 5 } });
  expect(crystal).toMatchObject({ ppm: expect.closeTo(ppm, 0), status: "locked", alternative: null });
});

it("publishes nothing of a neighbour that lies on the channel, if the system's clock has been read", () => {
  const options = { ppm: 28.4, seconds: 4, rateError: { ppm: 30, sigma: 5 } };
  const { of } = receiveFrom([repeater(TOWN + 12_500, 2002)], options);
  expect([...of("call.start"), ...of("burst")]).toEqual([]);
});

it("loses nothing of the channel's own call to a system clock that is wrong", () => {
  const options = { ppm: 0, seconds: 2.2, rateError: { ppm: 30, sigma: 5 } };
  expect(receiveFrom([repeater(TOWN, 1001)], options).wholeCalls).toHaveLength(1);
});

it("breaks a tie when the system's clock is read, though the carrier has gone", () => {
  const air = [repeater(TOWN + 12_500, 2002, { every: undefined })];
  const { history, crystal } = receiveFrom(air, { ppm: 28.4, rateError: { ppm: 30, sigma: 5 }, clockFrom: 5 });
  expect(history[1].alternative).not.toBeNull();
  expect(crystal).toMatchObject({ ppm: expect.closeTo(28.4, 0), alternative: null });
});

it("does not let the system's clock overrule the air", () => {
  const { crystal } = receiveFrom([repeater(TOWN, 1001)], { ppm: 28.4, seconds: 3, rateError: { ppm: 0, sigma: 1 } });
  expect(crystal).toMatchObject({ ppm: expect.closeTo(28.4, 0), status: "confirmed" });
});

it.each([
  ["clock", { clockError: 28.4 }, 0],
  ["frequency", {}, 2500],
  ["crystal", { clockError: 9 }, 9 * 439.4],
])("is not misled by a stronger transmitter with a bad %s", (_, fault, error) => {
  const air = [repeater(TOWN, 1001), repeater(TOWN - 50_000 + error, 2002, { snr: 35, ...fault })];
  expect(receiveFrom(air, { ppm: 40 }).crystal.ppm).toBeCloseTo(40, 0);
});

it.each([-60, 20, 30, 45])("stays on a lone hotspot whose symbol clock is %d ppm off", (clockError) => {
  const { history } = receiveFrom([repeater(TOWN, 1001, { clockError })], { ppm: 1 });
  expect(Math.max(...history.map(({ ppm }) => Math.abs(ppm - 1)))).toBeLessThan(1.5);
});

it("follows a crystal that warms by a channel's half width, and loses no block as it moves", () => {
  const { runs, payloads } = controlChannel(1000);
  const { crystal, of } = receiveFrom([{ runs, frequency: TOWN, snr: 20, start: 0.1 }], {
    ppm: (seconds) => 0.5 * seconds,
    seconds: 31,
  });
  expect(Math.abs(crystal.ppm - 15)).toBeLessThan(2);
  const heard = of("burst").filter(({ dataType }) => dataType === 3);
  expect(heard.map(({ payload }) => payload)).toEqual(payloads);
});

it("corrects from the first burst by a remembered value, and drops one that is another dongle's", () => {
  const air = [repeater(TOWN, 1001)];
  expect(receiveFrom(air, { ppm: 50, seconds: 2, known: { remembered: 49 } }).wholeCalls).toHaveLength(1);
  expect(receiveFrom(air, { ppm: -20, known: { remembered: 49 } }).crystal.ppm).toBeCloseTo(-20, 0);
});

it("only measures under a fixed ppm", () => {
  const { crystal, wholeCalls } = receiveFrom([repeater(TOWN + 12_500, 2002)], { ppm: 33, known: { fixed: 0 } });
  expect(crystal.ppm).toBeCloseTo(33, 0);
  expect(wholeCalls.length).toBeGreaterThan(1);
});

it("does not learn from its own transmitter", () => {
  const { history } = receiveFrom([repeater(TOWN, 1001)], { ppm: 0, seconds: 3, known: { ownFrequency: TOWN } });
  expect(history).toHaveLength(1);
});

it("names discovered carriers by their true frequencies, with their first calls, and a listed one only once", () => {
  const air = [repeater(TOWN, 1001), repeater(TOWN + 12_500, 2002), repeater(TOWN - 43_750, 3003)];
  const { of, wholeCalls } = receiveFrom(air, { ppm: -61, seconds: 4, discover: {} });
  expect(of("channel.found").map(({ frequency }) => frequency)).toEqual([TOWN - 43_750, TOWN + 12_500]);
  expect(wholeCalls.filter(({ streamTime }) => streamTime < 2.5)).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ source: 2002, frequency: TOWN + 12_500 }),
      expect.objectContaining({ source: 3003, frequency: TOWN - 43_750 }),
    ]),
  );
});

it("shows the spectrum at true frequencies", () => {
  const { of } = receiveFrom([repeater(TOWN, 1001)], { ppm: 80, seconds: 3, spectrum: true });
  const levels = [...Buffer.from(of("spectrum").at(-2).bins, "base64")];
  const peak = CENTER + ((levels.indexOf(Math.max(...levels)) + 0.5) / levels.length - 0.5) * RATE;
  expect(Math.abs(peak - TOWN)).toBeLessThan(3000);
});

it("moves a station's carrier sense and decoder with the correction", () => {
  const tuner = new SimulatedTuner({ rate: RATE, center: CENTER, ppm: 40, gain: 40, seed: SEED });
  tuner.add({ runs: controlChannel(100).runs, frequency: TOWN, snr: 20 });
  const [blocks, activity, corrections, heard] = [new Subject(), new Subject(), new BehaviorSubject(0), []];
  activity.pipe(monitorChannel({ rate: RATE, threshold: null })).subscribe((input) => heard.push(input));
  const channels = [{ name: "town", offset: TOWN - CENTER, frequency: TOWN, colourCodes: null, slots: null }];
  const observer = { channel: "town", corrections, next: (each) => activity.next(each) };
  const settings = { name: "test", channels, observer, callIdPrefix: "t", wanted: {} };
  blocks.pipe(receive(settings, { signal: "iq", rate: RATE, center: CENTER, live: true })).subscribe();
  const nextSecond = () => {
    times(50, () => blocks.next(tuner.nextBlock()));
    const inputs = heard.splice(0);
    return [inputs.findLast(({ kind }) => kind === "clock").carrier, inputs.some(({ kind }) => kind === "data")];
  };
  expect(nextSecond()).toEqual([false, false]);
  corrections.next(40);
  expect(nextSecond()).toEqual([true, true]);
});

it("does not run away when only a bad transmitter is heard for an hour", () => {
  const heard = (frequency, clockPpm) => {
    return { frequency: frequency / (1 + 40e-6), clockPpm, clockSigma: 0.5, isBaseStation: true, listed: [] };
  };
  let crystal = stepCrystal(newCrystal(), { time: 0, measurements: [heard(TOWN, 40), heard(TOWN + 25_000, 40)] });
  for (let time = 30; time < 3600; time += 30) {
    crystal = stepCrystal(crystal, { time, measurements: [heard(TOWN + 100_000, 68.4)] });
    expect(crystal.ppm).toBeCloseTo(40, 0);
  }
});
