import { existsSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { stringify } from "yaml";
import { loadConfig } from "../../../src/config/load.js";
import { SimulatedTuner } from "../../../src/simulator/tuner.js";
import { dibit, jsonLines, scratch, serve, until } from "../../support/cli.js";
import { FREQUENCIES } from "../../support/followers.js";
import { serveRtlTcp } from "../../support/simulated-rtl-tcp.js";
import { siteTraffic } from "../../support/site-traffic.js";

const RATE = 240_000;
const [CONTROL, TRAFFIC] = FREQUENCIES;

/** Starts the daemon on a site that repeats one call. */
async function serveSite(frequencies, stateFolder, { follow = true, trunking = [] } = {}) {
  const calls = [{ at: 20, source: 1001, destination: 9, superframes: 3 }];
  const { transmissions } = siteTraffic({ system: "tier3", frequencies: [CONTROL, TRAFFIC], calls, frames: 66 });
  const tuner = new SimulatedTuner({ rate: RATE, center: CONTROL });
  for (const transmission of transmissions) tuner.add({ ...transmission, every: 66 * 0.06 });
  const channels = frequencies.map((frequency) => ({ frequency }));
  const source = { type: "rtl_tcp", port: await serveRtlTcp(tuner), rate: RATE, gain: 40, follow, channels };
  const path = scratch({ "dibit.yaml": stringify({ sources: [source], trunking, server: { port: 0 } }) })("dibit.yaml");
  return serve(["run", path, "--json", "--events", "grant,call.end"], {
    env: { DIBIT_STATE_DIR: stateFolder },
  });
}

async function runOnSite(frequencies, stateFolder, isDone) {
  const daemon = await serveSite(frequencies, stateFolder);
  await until(() => isDone(jsonLines(daemon.printed.stdout)));
  return jsonLines((await daemon.stop()).stdout);
}

it("follows through rtl_tcp, and still knows a learned channel after a restart", async () => {
  const state = scratch();
  await runOnSite([CONTROL, TRAFFIC], state(), () => existsSync(state("channel-maps.json")));
  expect(JSON.parse(readFileSync(state("channel-maps.json"), "utf8"))).toEqual({
    version: 1,
    maps: [{ control: CONTROL, system: "tier3", network: 3, site: 2, channels: { 2: TRAFFIC } }],
  });

  const events = await runOnSite([CONTROL], state(), (events) => events.some(({ type }) => type === "call.end"));
  expect(events[0]).toMatchObject({ type: "grant", trafficFrequency: TRAFFIC, mappedBy: "learning" });
  expect(events.find(({ type }) => type === "call.end")).toMatchObject({ frequency: TRAFFIC, source: 1001 });
}, 90_000);

it("a grant outside the band of a tuner that does not follow is warned of", async () => {
  const daemon = await serveSite([CONTROL], scratch()(), { follow: false, trunking: [{ channels: { 2: TRAFFIC } }] });
  await until(() => daemon.printed.stdout.includes("outside-band"));
  expect((await daemon.stop()).stderr).toContain("Channel 2 is on 453.5 MHz, outside the band");
}, 60_000);

const load = (sources) => loadConfig(scratch({ "dibit.yaml": `sources: ${sources}` })("dibit.yaml"));

it.each([
  ["[{ type: file, path: a.cu8, rate: 1M, follow: true }]", /Only a tuner can be retuned/],
  ["[{ type: rtlsdr, center: 451M, threads: 2, follow: true }]", /decodes in one thread/],
  ["[{ type: rtlsdr, center: 451M, follow: { hold: [9], lockout: [9] } }]", /also in "hold"/],
  ["[{ type: rtlsdr, channels: [{ frequency: 451M }, { frequency: 461M }] }]", /"follow: true"/],
  ["[{ type: rtlsdr, follow: true }]", /nothing to follow/],
])("refuses %s", (sources, message) => expect(load(sources)).rejects.toThrow(message));

it("gives a tuner without rules those of the first that has any, as dibit check shows", async () => {
  const yaml = `sources:
    - { type: rtlsdr, name: control, index: 0, follow: { priority: [9, 91] }, channels: [{ frequency: 451M }] }
    - { type: rtlsdr, name: spare, index: 1, follow: true }`;
  const { stdout } = await dibit(["check", scratch({ "dibit.yaml": yaml })("dibit.yaml")]);
  expect(stdout).toMatch(/^spare: .*\n {2}retuned to follow calls, priority 9 91$/m);
});
