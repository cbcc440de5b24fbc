import { readFileSync, writeFileSync } from "node:fs";
import { EMPTY, NEVER } from "rxjs";
import { expect, it, onTestFinished, vi } from "vitest";
import { parse } from "yaml";
import { EventBus } from "../../src/bus/bus.js";
import { sourceLog } from "../../src/daemon/log.js";
import { Findings } from "../../src/daemon/scan/findings.js";
import { prepareStation } from "../../src/daemon/transmit/station.js";
import { crystalOf } from "../../src/daemon/tuner/crystal.js";
import { newCrystal } from "../../src/rx/crystal/estimate.js";
import { emptyFrames, repeaterSignal } from "../../src/simulator/stations.js";
import { SimulatedTuner } from "../../src/simulator/tuner.js";
import { decode, dibit, jsonLines, launch, scratch, until } from "../support/cli.js";
import { BASE, over, SEED, times } from "../support/receiver.js";

const [RATE, CENTER, TOWN] = [250_000, 439_400_000, 439_412_500];

function stateFolder() {
  const path = scratch();
  vi.stubEnv("DIBIT_STATE_DIR", path());
  onTestFinished(() => void vi.unstubAllEnvs());
  return path;
}

/** A station on a tuner with this serial number. `sentOn` collects the frequencies that its transmitter is given. */
function openStation(id, ppm = "auto") {
  const sentOn = [];
  const control = { id, setTransmitFrequency: (hz) => sentOn.push(Math.round(hz)) };
  const stream = { signal: "iq", rate: RATE, center: CENTER, control, sink: { timed: false } };
  const plan = {
    name: "one",
    channel: { name: "town" },
    file: null,
    mode: "direct",
    threshold: null,
    tuning: { frequency: TOWN },
  };
  const { crystal, confirmed, report } = crystalOf(
    { name: "a", spec: { type: "hackrf", ppm }, channels: [], station: plan },
    stream,
  );
  prepareStation({ plan, stream, corrections: confirmed, commands: EMPTY, prefix: "t" });
  return { crystal, report, sentOn, learn: (ppm, status) => crystal.next({ ...crystal.value, ppm, status }) };
}

it("moves a transmitter only by a confirmed estimate, in this run or the last", () => {
  stateFolder();
  const { sentOn, learn } = openStation("0001");
  learn(50, "unknown");
  learn(20, "locked");
  expect([sentOn, openStation("0001").sentOn, openStation("0001").crystal.value.ppm]).toEqual([[], [], 20]);
  learn(20, "confirmed");
  expect([sentOn, openStation("0001").sentOn]).toEqual([[TOWN - 8788], [TOWN - 8788]]);
  expect(openStation("0002").crystal.value).toEqual(newCrystal());
});

it.each([
  ["locked", [expect.stringMatching(/transmits off frequency.* set ppm: 20\.$/)]],
  ["confirmed", []],
])("warns once if the station does not follow an estimate that is %s", (status, expected) => {
  stateFolder();
  const [bus, warnings, { report, learn }] = [new EventBus(), [], openStation("0001")];
  sourceLog({ info() {}, warn: (_, message) => warnings.push(message) }).start(bus);
  NEVER.pipe(report).subscribe((event) => bus.publish([event]));
  for (const ppm of [20, 21]) learn(ppm, status);
  expect(warnings).toEqual(expected);
});

it("leaves the transmitter alone under a fixed ppm", () => {
  stateFolder();
  const { sentOn, learn } = openStation("0001", 3);
  learn(20, "confirmed");
  expect([sentOn, openStation("0001").crystal.value.ppm]).toEqual([[], 0]);
});

it("warns once that a channel may hold its neighbour, and tells how it was decided", () => {
  const source = { name: "roof", spec: { type: "rtlsdr", ppm: "auto" }, channels: [] };
  const { crystal, report } = crystalOf(source, { signal: "iq", rate: RATE, center: CENTER });
  const [bus, log] = [new EventBus(), { warn: vi.fn(), info: vi.fn() }];
  sourceLog(log).start(bus);
  NEVER.pipe(report).subscribe((event) => bus.publish([event]));
  for (const ppm of [0, 0.5]) crystal.next({ ...crystal.value, ppm, alternative: 28.4 });
  crystal.next({ ...crystal.value, alternative: null, status: "confirmed" });
  expect(log.warn.mock.calls).toMatchObject([[{}, expect.stringMatching(/neighbouring channel.* set ppm: 28.4/)]]);
  expect(log.info.mock.calls).toMatchObject([[{}, expect.stringContaining("error of 0.5 ppm")]]);
});

it("keeps its file in the state folder whatever the serial number, and ignores a damaged one", () => {
  const file = stateFolder()("crystal-hackrf-.._a_b.json");
  openStation("../a b").learn(-7, "locked");
  expect(JSON.parse(readFileSync(file, "utf8"))).toEqual({ version: 1, ppm: -7, confirmed: false });
  for (const text of ["{", "null", '{"version":1,"ppm":"7"}', '{"version":1,"ppm":900}', '{"version":2,"ppm":7}']) {
    writeFileSync(file, text);
    expect(openStation("../a b").crystal.value).toEqual(newCrystal());
  }
});

it("names the true frequencies in a mistuned recording, on any number of threads, with YAML that decodes them", async () => {
  const tuner = new SimulatedTuner({ rate: RATE, center: CENTER, ppm: -53, gain: 40, seed: SEED });
  const plan = [TOWN - 75_000, TOWN, TOWN + 12_500];
  for (const [n, frequency] of plan.entries()) {
    tuner.add({ runs: repeaterSignal(7, [...emptyFrames(4), ...over(BASE, n + 1, 6).bursts], []), frequency, snr: 18 });
  }
  const path = scratch({ "band.cu8": Buffer.concat(times(150, () => tuner.nextBlock().samples)) });
  const recording = [path("band.cu8"), "--rate", RATE, "--center", CENTER];
  const { stdout } = await dibit(["scan", ...recording]);
  const [{ ppm, channels }] = parse(stdout.slice(stdout.indexOf("sources:"))).sources;
  expect(ppm).toBeCloseTo(-53, 0);
  expect(channels.map(({ frequency }) => frequency)).toEqual(plan.map((hertz) => `${hertz / 1e6} MHz`));

  const callsOf = async (...flags) =>
    (await decode([...recording, "--events", "call.end", ...flags]))
      .map(({ source, frequency, bursts }) => [source, frequency, bursts])
      .sort();
  const expected = plan.map((frequency, n) => [n + 1, frequency, 36]);
  expect(await callsOf("--discover", "--threads", 3)).toEqual(expected);
  expect(await callsOf("--ppm", ppm, "--channel", TOWN)).toEqual([expected[1]]);
});

it("renames what a scan found before the crystal was known", () => {
  const findings = new Findings([{ name: "a", spec: { type: "rtlsdr", ppm: "auto" } }]);
  const heard = { channel: "439.4MHz", frequency: TOWN - 12_500, frequencyError: -1100, colourCode: 1 };
  findings.addEvent({ type: "channel.found", name: "a", ...heard });
  findings.addEvent({ type: "source.ppm", name: "a", ppm: 31, carriers: 2, applied: true });
  expect(findings.channels).toMatchObject([{ channel: "439.4125MHz", frequency: TOWN }]);
});

it("the demo learns its tuner", async () => {
  const { printed } = launch(["demo", "--ppm", -70, "--port", 0, "--json"]);
  const call = await until(() => jsonLines(printed.stdout).find(({ type }) => type === "call.start"));
  expect(call.channel).toBe("depot");
  expect(jsonLines(printed.stdout).find(({ type }) => type === "source.ppm").ppm).toBeCloseTo(-70, -0.3);
});
