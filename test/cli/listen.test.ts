import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { emptyFrames, repeaterSignal } from "../../src/simulator/stations.js";
import { SimulatedTuner } from "../../src/simulator/tuner.js";
import { dibit, jsonLines, launch, scratch, serve, until } from "../support/cli.js";
import { BASE, over, SEED } from "../support/receiver.js";
import { serveRtlTcp } from "../support/simulated-rtl-tcp.js";

const [RATE, TOWN] = [250_000, 439_412_500];
const NO_DRIVERS = { DIBIT_LIBRTLSDR: "/none", DIBIT_LIBHACKRF: "/none", DIBIT_LIBSOAPYSDR: "/none" };

function dongle(ppm, sources) {
  const tuner = new SimulatedTuner({ rate: RATE, center: TOWN - 50_000, ppm, seed: SEED });
  for (const [source, frequency] of Object.entries(sources)) {
    const runs = repeaterSignal(7, [...emptyFrames(4), ...over(BASE, Number(source)).bursts], []);
    tuner.add({ runs, frequency, snr: 20, every: 1.8 });
  }
  return serveRtlTcp(tuner);
}

const listen = (port, args, options) =>
  launch(["listen", ...args, "--tuner", "rtl_tcp", "--port", port, "--rate", RATE, "--console-port", 0], options);

const wholeCall = ({ printed }, source) =>
  until(() => jsonLines(printed.stdout).find((event) => event.source === source && event.bursts === 18));

it("hears a channel through a dongle that is a channel off, shows the error, and saves a file that knows it at once", async () => {
  const [port, path] = [await dongle(31, { 1001: TOWN, 2002: TOWN + 12_500 }), scratch()];
  const env = { DIBIT_STATE_DIR: path("state") };
  const first = listen(port, ["439.4125", "--json", "--no-play", "--save", path("town.yaml")], { env });
  expect(await wholeCall(first, 1001)).toMatchObject({ frequency: TOWN });
  const [address] = /http:\S+/.exec(first.printed.stderr);
  const { sources } = await (await fetch(`${address}v1/health`)).json();
  expect(sources).toMatchObject([{ ppm: expect.closeTo(31, 0), ppmApplied: true, gain: expect.any(Number) }]);
  expect(await (await fetch(`${address}v1/metrics`)).text()).toMatch(/crystal_error_ppm\{source="rtl_tcp"\} 3[01]/);
  expect(await first.stop()).toMatchObject({ status: 0 });
  expect(readdirSync(path("state"))).toEqual([`crystal-rtl_tcp-127.0.0.1_${port}.json`]);

  const second = await serve(["run", path("town.yaml"), "--json"], { env });
  await wholeCall(second, 1001);
  const events = jsonLines(second.printed.stdout);
  expect(events.find(({ type }) => type === "source.ppm")).toMatchObject({ streamTime: 0, carriers: 0 });
  expect(events.filter(({ source }) => source === 2002)).toEqual([]);
});

it("points to DMR on a nearby frequency, and warns of a ppm that the air contradicts", async () => {
  const mistyped = listen(await dongle(-40, { 1001: TOWN + 25_000 }), ["439.4125", "--no-play"]);
  const fixed = listen(await dongle(20, { 1001: TOWN }), ["439.4125", "--no-play", "--ppm", 2]);
  await until(() => /DMR 25 kHz above, .* Try: dibit listen 439.4375\n/.test(mistyped.printed.stderr));
  await until(() => fixed.printed.stderr.includes("439.4125MHz: The tuner is off"));
  expect(fixed.printed.stderr).toMatch(/"warn".*Add 1[78][.\d]* to its ppm.*off frequency by 1[78]/s);
});

it("plays by default, discovers on request, and scans frequencies that lie far apart", async () => {
  const [port, path] = [await dongle(0, {}), scratch()];
  const saved = async (name, ...args) => {
    const command = listen(port, [...args, "--save", path(name)]);
    await until(() => command.printed.stderr.includes("Saved"));
    await command.stop();
    return parse(readFileSync(path(name), "utf8"));
  };
  expect(await saved("a.yaml", "439,4125", "--discover")).toMatchObject({
    speaker: true,
    sources: [{ type: "rtl_tcp", discover: true, channels: [{ frequency: "439.4125 MHz" }] }],
  });
  expect((await saved("b.yaml", "145.6", "439412500", "--no-play")).sources).toMatchObject([{ follow: true }]);
});

it.each([
  [["--tuner", "rtlsdr", "--device", 1], { type: "rtlsdr", index: 1 }],
  [["--tuner", "rtlsdr", "--device", "00000002"], { type: "rtlsdr", serial: "00000002" }],
  [["--device", "driver=airspy"], { type: "soapy", device: "driver=airspy" }],
])("chooses a tuner by %j, and does not claim to listen until it opens", async (flags, keys) => {
  const path = scratch()("dibit.yaml");
  const args = ["listen", "439.4125", ...flags, "--no-play", "--console-port", 0, "--save", path];
  const { printed } = launch(args, { env: NO_DRIVERS });
  await until(() => printed.stderr.includes("could not be loaded"));
  expect(printed.stderr).not.toContain("Listening");
  expect(parse(readFileSync(path, "utf8")).sources).toMatchObject([keys]);
});

it.each([
  [["439.4125"], /No tuner was found.*librtlsdr/s],
  [["439.4125", "MHz"], /^dibit: No tuner/],
  [["439412.5"], /not used on 439.4125 kHz. Did you mean 439.4125 MHz/],
  [["4394.125"], /Did you mean 439.4125 MHz/],
  [["439.4125", "--tuner", "rtlsdr", "--audio-format", "mp3"], /needs --audio-dir/],
  [["439.4125", "--tuner", "rtl_tcp", "--device", 1], /--device is for a tuner on this machine/],
  [["439.4125", "--tuner", "soapy", "--device", 1], /Run dibit devices/],
  [["four"], /not a frequency/],
  [["439.4125", "--port", 1], /Add --tuner rtl_tcp/],
  [["439.4125", "--tuner", "rtlsdr", "--gain", "70dB"], /takes a gain of/],
  [["439.4125", "--tuner", "rtlsdr", "--save", "mine.yaml"], /mine.yaml exists/],
])("refuses %j, and leaves files alone", async (args, message) => {
  const path = scratch({ "mine.yaml": "# mine" });
  const { status, stderr } = await dibit(["listen", ...args], { cwd: path(), env: NO_DRIVERS });
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect(readFileSync(path("mine.yaml"), "utf8")).toBe("# mine");
});
