import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/load.js";
import { scratch } from "../support/cli.js";

const TUNER = "sources: [{ type: rtlsdr, center: 439 MHz }]\n";
const HUB = "{ type: nats, url: 'nats://hub' }";

const load = (yaml) => loadConfig(scratch({ "dibit.yaml": yaml })("dibit.yaml"));

test.each([
  ["sources: [{ type: rtlsdr, follow: false, channels: [{ frequency: 430M }, { frequency: 440M }] }]", "too far apart"],
  ["sources: [{ type: rtlsdr, follow: no }]", /has an error.*needs channels/s],
  ['<?xml version="1.0"?>\n<playlist version="4"/>', "dibit import"],
  ['{ "ver": 2, "sources": [], "systems": [] }', "dibit import"],
  [`${TUNER}history: { path: h.db, maxAge: 30 }`, "30 days"],
  [`${TUNER}mqtt: { url: broker }`, "mqtt://HOST"],
  [`${TUNER}mqtt: { url: "mqtt://ann:secret@broker" }`, "does not belong in the URL"],
  [`${TUNER}mqtt: { url: "mqtt://broker", topic: "a/#" }`, "no + or #"],
  [`${TUNER}mqtt: { url: "mqtt://broker", events: [mesage] }`, 'Did you mean "message"'],
  [`${TUNER}rdioScanner: { url: "http://rdio", key: k, system: 1 }`, 'needs "recordings"'],
  [`${TUNER}icecast: { url: "http://:secret@a/b", password: p }`, "does not belong in the URL"],
  [`${TUNER}icecast: { url: "http://a:8000", password: p }`, "mount point"],
  [`${TUNER}vocoder: none\nicecast: { url: "http://a/b", password: p }`, "needs a vocoder"],
  [`${TUNER}openMhz: { key: k, shortName: ../a }`, "only letters"],
  ["sources: [{ type: spyserver, center: 439M, gain: agc }]", "has no AGC"],
  [`${TUNER}nats: { url: "nats://hub", site: north }`, 'needs "history"'],
  [`${TUNER}nats: { url: "nats://hub", site: "a.>" }`, "letters, digits"],
  [`sources: [${HUB}]\nnats: { url: "nats://hub", site: north }`, "cannot be a site too"],
  [`sources: [${HUB}, ${HUB}]`, "One nats source"],
])("%s is refused", async (yaml, cause) => {
  await expect(load(yaml)).rejects.toThrow(cause);
});

test("the feeder example is valid with all its services switched on", async () => {
  const example = readFileSync(new URL("../../config/feeder.yaml", import.meta.url), "utf8");
  expect(Object.keys(await load(example.replace(/^# (\w+:| )/gm, "$1")))).toEqual(
    expect.arrayContaining(["openMhz", "broadcastify", "rdioScanner", "icecast", "aprs", "callCommand"]),
  );
});

test("a nats source needs no channels", async () => {
  expect(await load(`sources: [${HUB}]`)).toMatchObject({ sources: [], sites: { name: "nats", stream: "dibit" } });
});
