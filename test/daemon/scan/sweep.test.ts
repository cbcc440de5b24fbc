import { from } from "rxjs";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { defaultChannelName } from "../../../src/common/hertz.js";
import { loadConfig } from "../../../src/config/load.js";
import { sweepingReceiver } from "../../../src/daemon/follow/receiver.js";
import { Findings } from "../../../src/daemon/scan/findings.js";
import { sweptSource } from "../../../src/daemon/scan/scan.js";
import { repeaterSignal } from "../../../src/simulator/stations.js";
import { SimulatedTuner } from "../../../src/simulator/tuner.js";
import { dibit, scratch } from "../../support/cli.js";
import { serveRtlTcp } from "../../support/simulated-rtl-tcp.js";
import { conversationBursts } from "../../support/site-traffic.js";
import { withTunerControl } from "../../support/tuner-control.js";

const RATE = 240_000;
const RANGE = { from: 439_000_000, to: 439_600_000 };

const runs = repeaterSignal(4, conversationBursts({ source: 1001, destination: 9, superframes: 5 }), []);

function tunerAmong(frequencies, options = {}) {
  const tuner = new SimulatedTuner({ rate: RATE, center: RANGE.from, ...options });
  for (const frequency of frequencies) tuner.add({ frequency, snr: 15, runs, every: 3 });
  return tuner;
}

/** Without threads, and as fast as it can. Also returns the seconds spent at each centre. */
async function sweep(frequencies, seconds, options = {}) {
  const source = sweptSource("dongle", { type: "rtlsdr", rate: RATE, ppm: "auto" }, { ...RANGE, seconds });
  const stream = tunerAmong(frequencies, { center: source.spec.center, ...options }).stream({ seconds });
  const findings = new Findings([source]);
  const centers = [];
  const settings = { name: "dongle", channels: [], callIdPrefix: "test" };
  const onEvent = (event) => (event.type === "spectrum" ? centers.push(event.center) : findings.addEvent(event));
  const receiver = withTunerControl({ ...source, channels: [], discover: {} }, stream, (controlled, crystal) =>
    sweepingReceiver({ ...settings, crystal }, controlled, source.sweep),
  );
  await from(stream.blocks).pipe(receiver).forEach(onEvent);
  return { centers, found: findings.channels.map(({ frequency }) => frequency), first: source.spec.center };
}

describe("a sweep", () => {
  it("finds each carrier once, up to the ends of the range and no further", async () => {
    const inRange = [RANGE.from, 439_118_750, 439_306_250, 439_475_000, RANGE.to];
    expect((await sweep([RANGE.from - 25_000, ...inRange, RANGE.to + 12_500], 14)).found).toEqual(inRange);
  });

  it.each([-85, -22, 31, 57])("gives true frequencies with a crystal that is off by %d ppm", async (ppm) => {
    const frequencies = [RANGE.from, 439_012_500, 439_306_250, RANGE.to];
    expect((await sweep(frequencies, 14, { ppm })).found).toEqual(frequencies);
  });

  it("dwells where there is a carrier", async () => {
    const { centers } = await sweep([439_300_000], 10);
    const near = centers.filter((center) => Math.abs(center - 439_300_000) < RATE / 2);
    expect(near.length / centers.length).toBeGreaterThan(0.7);
  });

  it("finds a carrier that lay under the DC spike in the first pass", async () => {
    const { first } = await sweep([], 1);
    const frequency = 6250 * Math.round(first / 6250);
    expect((await sweep([frequency], 10)).found).toEqual([frequency]);
  });
});

it("renames the channels that were found before the crystal was known", () => {
  const findings = new Findings([]);
  const found = (frequency, frequencyError, colourCode) =>
    findings.addEvent({
      type: "channel.found",
      name: "dongle",
      channel: defaultChannelName(frequency),
      frequency,
      frequencyError,
      colourCode,
      system: "repeater",
    });
  // At 31 ppm, carriers appear 13.6 kHz low.
  found(439_400_000, -1122, 1);
  found(439_412_500, -1122, 2);
  findings.addEvent({ type: "source.ppm", name: "dongle", ppm: 31, carriers: 2, applied: true });
  found(439_412_500, 0, 1);
  expect(findings.channels).toMatchObject([
    { frequency: 439_412_500, colourCodes: [1] },
    { frequency: 439_425_000, colourCodes: [2] },
  ]);
});

describe("dibit scan --from --to", () => {
  const scan = async (tuner, ...flags) =>
    dibit([
      "scan",
      "--tuner",
      "rtl_tcp",
      "--host",
      "127.0.0.1",
      "--port",
      await serveRtlTcp(tuner),
      "--rate",
      RATE,
      ...flags,
    ]);

  it("shows its progress, and prints YAML that scans the channels in turn", async () => {
    const tuner = tunerAmong([439_012_500, 439_287_500], { ppm: 40 });
    const { status, stdout, stderr } = await scan(tuner, "--from", "439M", "--to", "439.3M", "--seconds", 7);
    expect(status).toBe(0);
    expect(stderr).toMatch(/^\d+%, at 439\.\d MHz, \d found$/m);
    const yaml = stdout.slice(stdout.indexOf("sources:"));
    expect(parse(yaml).sources).toMatchObject([
      { type: "rtl_tcp", follow: true, channels: [{ frequency: "439.0125 MHz" }, { frequency: "439.2875 MHz" }] },
    ]);
    expect((await loadConfig(scratch({ "dibit.yaml": yaml })("dibit.yaml"))).sources[0].channels).toHaveLength(2);
  });

  it("says where to go on if its time runs out", async () => {
    const { stderr } = await scan(tunerAmong([]), "--from", "430M", "--to", "440M", "--seconds", 1);
    expect(stderr).toMatch(/ended before 440 MHz.*--from 430\.\dM --to 440M/);
  });

  it.each([
    ["--from 430M", /both --from and --to/],
    ["--from 440M --to 430M --tuner rtlsdr", /440 MHz is above 430 MHz/],
    ["--from 430M --to 440M --center 435M", /either --center/],
    ["band.cu8 --from 430M --to 440M", /do not apply to band.cu8/],
    ["--from 430M --to 440M --port 1234", /Add --tuner rtl_tcp/],
  ])("refuses %s", async (flags, message) => {
    expect(await dibit(["scan", ...flags.split(" ")])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
  });
});
