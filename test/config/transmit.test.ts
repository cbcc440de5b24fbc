import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/load.js";
import { withStations } from "../../src/config/transmit.js";
import { scratch } from "../support/cli.js";

const YAML = `
server: { token: only-for-this-test }
sources:
  - type: TYPE
    channels: [{ name: town, frequency: 433.45 MHz }]
transmit:
  enabled: true
  frequencies: [433.45 MHz, 438.45 MHz]
  stations:
    - { channel: town, id: 1001, KEYS }
`;

function load(type: string, keys: string, edit = (yaml: string) => yaml, environment = {}) {
  const yaml = edit(YAML.replace("TYPE", type).replace("KEYS", keys));
  return loadConfig(scratch({ "dibit.yaml": yaml })("dibit.yaml"), environment);
}

test("a station has the standard's defaults, and a HackRF the latency that its queue needs", async () => {
  const [{ station }] = (await load("hackrf", "fullScale: -20 dBm, timers: { t_callht: 1500 ms }")).sources;
  expect(station).toMatchObject({
    name: "town",
    mode: "direct",
    access: "polite-to-all",
    timeout: 180,
    tuning: { frequency: 433_450_000, gain: null, amp: false },
    threshold: -113 + 20,
    timers: { T_CallHt: 1.5, T_MSInactiv: 5, N_Wakeup: 2 },
  });
  expect(station?.latency).toBeCloseTo(0.142, 3);
});

test.each([
  ["hackrf", "mode: tdma-direct", "mode: A HackRF is half duplex and has no timestamps"],
  ["hackrf", "mode: repeater, frequency: 438.45M", "mode: A HackRF is half duplex and has no timestamps"],
  ["hackrf", "gain: 48", "0 to 47 dB"],
  ["rtlsdr", "slot: 1", "rtlsdr cannot transmit"],
  ["soapy", "mode: base", "give the other frequency"],
  ["soapy", "mode: base, frequency: 439M", "439 MHz is not among transmit.frequencies"],
  ["soapy", "frequency: 438.45M", "transmits where it listens"],
  ["soapy", "N_RssiLo: -110", "fullScale"],
  ["soapy", "timeout: 11 min", "at most 600 s"],
  ["soapy", "timers: { T_ChSyncTo: 399 ms }", "at least 400 ms"],
  ["rtlsdr", "file: out.wav", "The suffix gives the sample type"],
])("%s with %s is refused, on its line", async (type, keys, message) => {
  await expect(load(type, keys)).rejects.toThrow(new RegExp(`:10: .*${message}`));
});

test("a hotspot's id in place of the radio id is one error", async () => {
  const loaded = load("hackrf", "slot: 1", (yaml) => yaml.replace("1001", "234567801"));
  await expect(loaded).rejects.toThrow(/has an error\.\n.*9-digit id goes under networks\.$/);
});

test("no station is planned on a frequency that is not permitted, even if validation were passed", async () => {
  const { sources, transmit } = await load("hackrf", "slot: 1");
  expect(() => withStations(sources, { ...transmit, frequencies: [438_450_000] })).toThrow("not among");
});

test("it needs a list of frequencies, a known channel and a token", async () => {
  const without = (key: string) => (yaml: string) => yaml.replace(new RegExp(`.*${key}:.*\n`), "");
  await expect(load("soapy", "slot: 1", without("frequencies"))).rejects.toThrow("not among transmit.frequencies");
  await expect(load("soapy", "slot: 1", (yaml) => yaml.replace("channel: town", "channel: twon"))).rejects.toThrow(
    '"town"',
  );
  await expect(load("soapy", "slot: 1", without("server"))).rejects.toThrow("Transmitting needs a token");
  const { sources } = await load("soapy", "slot: 1", without("server"), { DIBIT_TOKEN: "only-for-this-test" });
  expect(sources[0].station).toBeDefined();
});
