import { readdirSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { parse } from "yaml";
import { PLAYLIST, TRUNK_RECORDER } from "../../import/samples.js";
import { hasHeader } from "../../support/build-stand-in.js";
import { dibit, until } from "../../support/cli.js";
import { HILL, runInFolder, TOWN, tunerOnAir } from "../../support/editing.js";
import { tuner as silentTuner } from "../../support/rtl-tcp.js";
import { standIn } from "../../support/stand-in.js";

const eventually = (probe) => vi.waitUntil(() => probe().catch(() => false), { timeout: 40_000, interval: 100 });

test("a scan leads to a file, which then runs on the same port", async () => {
  const { choice: tuner } = await tunerOnAir();
  const { editor, yaml, url, printed, stop } = await runInFolder();
  await until(() => printed.stderr.includes("to set dibit up"));
  expect(await editor.config()).toMatchObject({ exists: false, file: "dibit.yaml" });
  await expect(editor.change({})).rejects.toMatchObject({ code: "not-set-up" });
  expect(await editor.startScan({ tuner, from: "439.4M", to: "439.5M" })).toMatchObject({ state: "running" });
  await eventually(async () => (await editor.scanStatus()).channels.length === 2);
  const { channels } = await editor.scanStatus();
  expect(channels).toMatchObject([{ frequency: TOWN, colourCodes: [4] }, { frequency: HILL }]);
  await editor.finishSetup({ tuner, channels: [{ name: "town", frequency: TOWN }] });
  await eventually(async () => (await editor.config()).exists);
  expect(parse(yaml())).toMatchObject({
    server: { port: Number(new URL(url).port), edit: true },
    sources: [{ ...tuner, channels: [{ name: "town", frequency: "439.4125 MHz" }] }],
    history: { path: "history.db" },
  });
  expect((await stop()).status).toBe(0);
});

test("an import brings its channel plans and names, but no secret and no other file", async () => {
  const tuner = { type: "rtl_tcp", port: (await silentTuner("roof")).source.port };
  const { editor, yaml, file } = await runInFolder({ "tg.csv": "310,136,D,Yard,The yard,Business,Works,1\n" });
  const stale = await editor.importFile("config.json", TRUNK_RECORDER);
  expect(stale.omissions.join()).toMatch(/tuners are replaced.*"tg.csv" is left out/);
  const ranked = PLAYLIST.replace('<id type="record"/>', '<id type="priority" priority="1"/>');
  const { importId, channels, follow, format } = await editor.importFile("default.xml", ranked);
  expect([format, follow]).toEqual(["an sdrtrunk playlist", true]);
  await expect(editor.finishSetup({ tuner, channels, importId: stale.importId })).rejects.toThrow(/expired/);
  await editor.finishSetup({ tuner, channels, importId, record: false });
  expect(parse(yaml())).toMatchObject({
    sources: [{ follow: { priority: [310] } }],
    trunking: [{ channels: { 21: "453.1 MHz" } }],
    talkgroups: ["lists/imported/default.xml"],
  });
  expect(yaml()).not.toMatch(/hunter2|history/);
  expect((await dibit(["check", file("dibit.yaml")])).stdout).toContain('310 "Yard"');
});

test("the set-up writes only what it allows, and never over a file", async () => {
  const { editor, file, yaml, stop } = await runInFolder();
  const tuner = { type: "rtl_tcp", port: (await silentTuner("roof")).source.port };
  const request = { tuner, channels: [{ frequency: TOWN }] };
  const twins = [TOWN, HILL].map((frequency) => ({ name: "a", frequency }));
  for (const [change, field] of [
    [{ transmit: { enabled: true } }, "transmit"],
    [{ tuner: { type: "file", path: "/elsewhere" } }, "tuner.type"],
    [{ tuner: { type: "soapy" } }, "tuner.device"],
    [{ tuner: { type: "soapy", device: "driver=bladerf,fpga=/elsewhere" } }, "tuner.device"],
    [{ tuner: { ...tuner, serial: "1" } }, "tuner.serial"],
    [{ tuner: { ...tuner, rate: "500k" } }, "tuner.rate"],
    [{ channels: [] }, "channels"],
    [{ channels: twins }, "channels.1.name"],
  ]) {
    await expect(editor.finishSetup({ ...request, ...change })).rejects.toMatchObject({ code: "bad-change", field });
  }
  await expect(editor.startScan({ tuner, from: HILL, to: TOWN })).rejects.toMatchObject({ field: "to" });
  await expect(editor.importFile("a.txt", "Hello")).rejects.toMatchObject({ field: "file" });
  expect(readdirSync(file())).toEqual([]);
  writeFileSync(file("dibit.yaml"), "# mine");
  await expect(editor.finishSetup(request)).rejects.toMatchObject({ code: "file-changed" });
  expect([yaml(), (await stop()).status]).toEqual(["# mine", 0]);
});

test("a tuner that fails ends the scan with the reason", async () => {
  const { editor } = await runInFolder();
  await editor.startScan({ tuner: { type: "rtlsdr" }, from: TOWN, to: HILL });
  await eventually(async () => (await editor.scanStatus()).state === "ended");
  expect((await editor.scanStatus()).error).toContain("Install the Debian package rtl-sdr");
});

test.skipIf(!hasHeader("soapy"))(
  "tuners are listed with what to install, and SoapySDR is asked by driver",
  async () => {
    standIn("soapy", new Uint8Array(8)).set("airspy");
    const { editor } = await runInFolder({}, { env: { DIBIT_LIBSOAPYSDR: "" } });
    const { tuners, problems, networkTypes } = await editor.tuners();
    // A search of all modules would also find those of the driver "standin".
    expect(tuners.map(({ tuner }) => tuner.device)).toEqual([1, 2].map((n) => `driver=airspy,serial=0000000${n}`));
    expect(problems[0]).toEqual({ type: "rtlsdr", message: expect.stringContaining("Install the Debian package") });
    expect(networkTypes).toContainEqual({ type: "rtl_tcp", port: 1234 });
  },
);
