import { once } from "node:events";
import { createServer } from "node:net";
import { expect, it, onTestFinished } from "vitest";
import { parse, stringify } from "yaml";
import { scanReport } from "../../src/cli/scan-report.js";
import { loadConfig } from "../../src/config/load.js";
import { Findings } from "../../src/daemon/scan/findings.js";
import { dibit, jsonLines, launch, scratch, until } from "../support/cli.js";
import { cf32, cu8 } from "../support/iq-recordings.js";
import { noise, render, talker, times } from "../support/receiver.js";
import { RATE, tuner } from "../support/rtl-tcp.js";

const CENTER = 439_000_000;
const TUNING = ["--rate", RATE, "--center", CENTER];

const yamlIn = (printed) => printed.slice(printed.indexOf("sources:"));
const oneOver = () => render([{ runs: talker(1001), frequency: 50_000 }], RATE);

/** What a scan prints of a source with one channel, whose tuner is off by `ppm`. */
function printed({ name, spec }, ppm, ...more) {
  const findings = new Findings([{ name, spec }]);
  const heard = { channel: "one", frequency: CENTER + 50_000, colourCode: 1, snr: 20, frequencyError: 0 };
  findings.addEvent({ type: "channel.found", name, system: "repeater", ...heard });
  if (ppm !== null) findings.addEvent({ type: "source.ppm", name, ppm, carriers: 3 });
  for (const event of more) findings.addEvent({ name, ...heard, ...event });
  return scanReport(findings).join("\n");
}

async function sourceOf(yaml) {
  const { sources } = await loadConfig(scratch({ "dibit.yaml": yaml })("dibit.yaml"));
  return sources[0];
}

it.each([
  "type: rtlsdr, serial: '00000001', gain: 28, biasTee: true",
  "type: rtlsdr, index: 1, ppm: -3.5",
  "type: hackrf, amp: true, rate: 10M",
  "type: soapy, device: 'driver=airspy', antenna: RX",
  "type: rtl_tcp, host: attic, port: 1235",
])("the YAML opens the same tuner again: %s", async (keys) => {
  const source = await sourceOf(`sources: [{ ${keys}, center: 439 MHz, discover: true }]`);
  expect((await sourceOf(yamlIn(printed(source, 0)))).spec).toEqual(source.spec);
});

it.each([
  [0.1, 1, false],
  [-0.4, 1, false],
  [0.5, 1.5, true],
  [-2.2, -1.2, true],
])("an error of %d ppm turns a setting of 1 into %d", async (error, ppm, isMentioned) => {
  const text = printed(await sourceOf("sources: [{ type: rtlsdr, center: 439 MHz, discover: true, ppm: 1 }]"), error);
  expect([parse(yamlIn(text)).sources[0].ppm, text.includes(`off by ${error} ppm`)]).toEqual([ppm, isMentioned]);
});

it("lists the true frequency under a fixed ppm that is a channel off", async () => {
  const text = printed(await sourceOf("sources: [{ type: rtlsdr, center: 439 MHz, discover: true, ppm: 0 }]"), 28.5);
  expect(parse(yamlIn(text)).sources).toMatchObject([{ ppm: 28.5, channels: [{ frequency: "439.0625 MHz" }] }]);
});

it("warns of a tie, gives the SNR of later bursts, and leaves out a centre that lies on a channel", async () => {
  const source = await sourceOf("sources: [{ type: rtlsdr, center: 439.05 MHz, discover: true }]");
  const bursts = times(200, () => ({ type: "burst", integrity: "ok", snr: 31 }));
  const text = printed(source, 0, { type: "source.ppm", ppm: 0, applied: true, alternative: 28.4 }, ...bursts);
  expect(text).toMatch(/ 31 dB .*may be off by whole channels.* 0 or 28.4 ppm/s);
  expect(text).not.toContain("center");
});

it("warns if the crystal was not learned", async () => {
  const source = await sourceOf("sources: [{ type: rtlsdr, center: 439 MHz, discover: true }]");
  expect(printed(source, null)).toMatch("may be off by whole channels");
  expect(printed(source, 0)).not.toMatch("off by");
});

it("reports nothing if it is stopped before the tuner opens", async () => {
  const silent = createServer((socket) => socket.on("error", () => {})).listen(0, "127.0.0.1");
  onTestFinished(() => void silent.close());
  await once(silent, "listening");
  const scan = launch(["scan", "--center", CENTER, "--tuner", "rtl_tcp", "--port", silent.address().port]);
  await once(silent, "connection");
  expect((await scan.stop("SIGINT")).stdout).toBe("");
});

it("gives a line of JSON for each channel", async () => {
  const file = scratch({ "band.cf32": cf32(oneOver()) })("band.cf32");
  expect(jsonLines((await dibit(["scan", file, ...TUNING, "--json"])).stdout)).toMatchObject([
    { frequency: CENTER + 50_000, system: "simplex", colourCodes: [7], calls: 1, talkgroups: [91] },
  ]);
});

it("says what to try when it finds nothing", async () => {
  const file = scratch({ "band.cf32": cf32(noise(1, RATE)) })("band.cf32");
  expect(await dibit(["scan", file, ...TUNING])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^No DMR was found.*scan for longer/),
  });
});

it("does not claim to listen with a tuner that cannot be opened", async () => {
  const { status, stdout, stderr } = await dibit(["scan", "--center", CENTER], {
    env: { DIBIT_LIBRTLSDR: "/nonexistent" },
  });
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/librtlsdr/);
  expect(stderr).not.toMatch(/Listening/);
});

it("listens to a tuner for its time, though a recording beside it is through sooner", async () => {
  const { sockets, source } = await tuner("roof");
  const recording = { type: "file", path: "old.cf32", rate: RATE, center: 430e6, discover: true };
  const path = scratch({
    "old.cf32": cf32(noise(3, RATE)),
    "dibit.yaml": stringify({ sources: [recording, source] }),
  });
  // Made beforehand: on a busy machine it takes so long that the tuner would count as stalled.
  const samples = cu8([...noise(1, RATE), ...oneOver(), ...noise(1, RATE)]);
  const scan = launch(["scan", path("dibit.yaml"), "--seconds", 2]);
  await until(() => scan.printed.stderr.includes("Listening for 2 s"));
  // At the pace of the air, for a tuner waits for nobody.
  let sent = 0;
  const sender = setInterval(() => {
    sockets[0].write(samples.subarray(sent, sent + RATE / 5));
    sent += RATE / 5;
  }, 100);
  const { status, stdout } = await scan.exited.finally(() => clearInterval(sender));
  expect(status).toBe(0);
  expect(parse(yamlIn(stdout)).sources).toMatchObject([{ name: "roof", channels: [{ frequency: "439.05 MHz" }] }]);
});
