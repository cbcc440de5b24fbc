import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import type { DriverName } from "../../../src/native/tuners.js";
import { firstDevice, listDevices, nearestDevices } from "../../../src/sdr/devices.js";
import { hasHeader } from "../../support/build-stand-in.js";
import { until } from "../../support/cli.js";
import { setEnvironment, standIn } from "../../support/stand-in.js";
import { follow, noise, open, refusal } from "../../support/streams.js";

const PLAYED = noise(8 * 10_007);
const TUNING = { center: 439_100_000, rate: 2_000_000, gain: "agc", ppm: 0, biasTee: false, amp: false };
/** Listing loads every library, and one that is loaded without its stand-in stays bound to the real libusb. */
const NO_LIBRARIES = { DIBIT_LIBRTLSDR: "absent.so", DIBIT_LIBHACKRF: "absent.so", DIBIT_LIBSOAPYSDR: "absent.so" };
const forever = () => false;

function plugIn(type: DriverName, ...conditions: string[]) {
  const tuner = standIn(type, PLAYED);
  conditions.forEach(tuner.set);
  return { ...tuner, open: (settings = {}) => open({ type, ...TUNING, ...settings }) };
}

describe.for([
  { type: "rtlsdr", array: "Uint8Array", second: "00000002", absent: "00000003", name: "Realtek RTL2838UHIDIR" },
  { type: "hackrf", array: "Int8Array", second: "c800000002", absent: "c800000003", name: "HackRF One" },
  { type: "soapy", array: "Float32Array", second: "serial=00000002", absent: "serial=00000003", name: "Stand-in" },
] as const)("$type", ({ type, array, second, absent, name }) => {
  const it = test.skipIf(!hasHeader(type));
  const gain30 = { rtlsdr: "gain step 16", hackrf: "vga 14", soapy: "gain 30" }[type];

  it("delivers every sample in order", async () => {
    const stream = await plugIn(type).open();
    expect(stream).toMatchObject({ signal: "iq", rate: TUNING.rate, center: TUNING.center, live: true, length: null });
    const reader = follow(stream, PLAYED);
    await reader.until(() => reader.seen.samples > 300_000);
    expect(reader.seen.array).toBe(array);
  });

  it("is retuned and given another gain while it streams", async () => {
    const tuner = plugIn(type);
    const stream = await tuner.open();
    const reader = follow(stream, PLAYED);
    expect(stream.control?.id).toMatch(/00000001$/);
    stream.control?.setCenter(145_500_000);
    stream.control?.setGain(30.2);
    await reader.until(() => tuner.log().includes(gain30) && tuner.settings().center === "145500000");
    expect(stream.control?.gain).toBe(type === "rtlsdr" ? 29.7 : 30);
  });

  it("counts exactly what a slow reader loses", async () => {
    const reader = follow(await plugIn(type).open(), PLAYED);
    await reader.until(() => reader.seen.samples > 0);
    for (let wait = 1200; reader.seen.lost === 0; wait *= 2) {
      await sleep(wait);
      const before = reader.seen.samples;
      await reader.until(() => reader.seen.samples > before + 300_000);
    }
    expect(reader.seen.lost).toBeGreaterThan(0.4 * TUNING.rate);
  });

  it("is listed, and chosen by serial number", async () => {
    setEnvironment({ ...NO_LIBRARIES, ...(type === "soapy" && { DIBIT_LIBSOAPYSDR: "" }) });
    const tuner = plugIn(type);
    const serial = (end: string) => expect.stringMatching(`0000000${end}$`);
    expect(listDevices().find(({ driver }) => driver === type)).toMatchObject({
      devices: [
        { name, serial: serial("1") },
        { name, serial: serial("2"), device: type === "soapy" ? "driver=standin,serial=00000002" : 1 },
      ],
      missing: null,
      problem: null,
    });
    await tuner.open({ device: second });
    expect(tuner.log()[0]).toBe("open 1");
    await expect(tuner.open({ device: absent })).rejects.toEqual(refusal("tuner-not-found", absent));
  });

  it("ends on close, with the bias tee off and the device free", async () => {
    const tuner = plugIn(type);
    const stream = await tuner.open({ biasTee: true });
    const reading = follow(stream, PLAYED).until(forever);
    await Promise.all([expect(reading).rejects.toThrow("The stream ended."), stream.close()]);
    expect(tuner.log().filter((line) => /^(bias|close)/.test(line))).toEqual(["bias 1", "bias 0", "close"]);
    await tuner.open();
  });

  it("reports an unplugging, and opens again once plugged in", async () => {
    const tuner = plugIn(type);
    const reader = follow(await tuner.open(), PLAYED);
    await reader.until(() => reader.seen.samples > 0);
    tuner.set("unplugged");
    await expect(reader.until(forever)).rejects.toEqual(refusal("tuner-lost", "unplugged"));
    await expect(tuner.open()).rejects.toEqual(refusal("tuner-not-found", "plugged in"));
    tuner.clear("unplugged");
    const again = follow(await tuner.open(), PLAYED);
    await again.until(() => again.seen.samples > 0);
  });

  it("says that another program holds it", async () => {
    await expect(plugIn(type, "busy").open()).rejects.toEqual(refusal("tuner-busy", "in use"));
  });

  it("serves one source at a time, beside another device", async () => {
    const tuner = plugIn(type);
    const reader = follow(await tuner.open(), PLAYED);
    await expect(tuner.open({ center: 145e6 })).rejects.toEqual(refusal("tuner-busy"));
    expect(tuner.log()).not.toContain("center 145000000");
    await tuner.open({ device: second });
    await reader.until(() => reader.seen.samples > 100_000);
  });

  it.for([undefined, second])("says that the user lacks permission (device %s)", async (device) => {
    await expect(plugIn(type, "denied").open({ device })).rejects.toEqual(refusal("tuner-not-permitted", "udev"));
  });
});

const installed = (["rtlsdr", "hackrf", "soapy"] as const).filter(hasHeader);

// All at once, since each takes the watchdog's full time.
test.skipIf(installed.length === 0)("a tuner that stalls in silence is reported and released", async () => {
  const stall = async (tuner: ReturnType<typeof plugIn>) => {
    const reader = follow(await tuner.open(), PLAYED);
    await expect(reader.until(forever)).rejects.toEqual(refusal("tuner-stalled", "no samples for 3 s"));
    expect(tuner.log().at(-1)).toBe("close");
  };
  await Promise.all(installed.map((type) => plugIn(type, "stalled")).map(stall));
});

describe.skipIf(!hasHeader("rtlsdr"))("an RTL-SDR", () => {
  test("takes index, ppm and the nearest gain step, in transfers of a few milliseconds", async () => {
    const tuner = plugIn("rtlsdr");
    await tuner.open({ device: 1, rate: 2_400_000, ppm: -31.4, gain: 30 });
    await until(() => tuner.log().includes("transfer 16384"));
    // The crystal is slow, so the PLL is set 31 ppm high.
    const tuned = { center: "439114000", rate: "2400000", ppm: "-31" };
    expect(tuner.settings()).toMatchObject({ open: "1", ...tuned, gain: "step 16", bias: "0" });
  });

  test("is tuned before its rate is set, so that its PLL always locks", async () => {
    const tuner = plugIn("rtlsdr");
    await tuner.open();
    expect(tuner.log()).toContain("center 439100000");
    expect(tuner.log()).not.toContain("center unlocked");
  });

  test("whose tuner chip is unknown is refused and released", async () => {
    const tuner = plugIn("rtlsdr", "unknown-tuner");
    await expect(tuner.open()).rejects.toEqual(refusal("tuner-failed", "does not recognise"));
    expect(tuner.log().at(-1)).toBe("close");
  });

  test("keeps its transfers short at the lowest rates", async () => {
    const tuner = plugIn("rtlsdr");
    await tuner.open({ rate: 250_000 });
    expect(await until(() => tuner.log().find((line) => line.startsWith("transfer")))).toBe("transfer 2560");
    expect(tuner.settings().gain).toBe("agc");
  });

  test.for([
    [{ rate: 500_000 }, "tuner-setting", "225001 to 300000 or 900001 to 3200000"],
    [{ gain: 496 }, "tuner-setting", "gain of -10 to 50"],
    [{ center: 2e9 }, "tuner-setting", "refused to tune to 2000000000 Hz"],
    [{ center: 2 ** 32 + 439e6 }, "tuner-setting", "refused to tune"],
    [{ device: 2 }, "tuner-not-found", /index 2. Found: 0 \(serial 00000001\), 1 \(serial 00000002\)/],
  ] as const)("refuses %o and stays free", async ([settings, code, message]) => {
    const tuner = plugIn("rtlsdr");
    await expect(tuner.open(settings)).rejects.toEqual(refusal(code, message));
    await tuner.open();
  });

  test("stops although the library loses a cancel that comes before the read", async () => {
    const tuner = plugIn("rtlsdr");
    for (let n = 1; n <= 10; n++) {
      await (await tuner.open()).close();
      await until(() => tuner.log().filter((line) => line === "close").length === n);
    }
  });

  test("does not hold up its closer when the library hangs", async () => {
    const tuner = plugIn("rtlsdr", "hung");
    await (await tuner.open()).close();
    expect(tuner.log()).not.toContain("close");
    tuner.clear("hung");
    await until(() => tuner.log().includes("close"));
  });

  test("of the Blog V4 kind is refused only where the library would mistune it", async () => {
    const library = execFileSync("g++", ["-print-file-name=librtlsdr.so"], { encoding: "utf8" }).trim();
    const opening = plugIn("rtlsdr", "blog-v4").open();
    if (readFileSync(library).includes("Blog V4")) await expect(opening).resolves.toMatchObject({ live: true });
    else await expect(opening).rejects.toEqual(refusal("driver-outdated", "Blog V4"));
  });

  test("that may not be opened is still listed", () => {
    setEnvironment(NO_LIBRARIES);
    plugIn("rtlsdr", "denied");
    const [{ devices, problem }] = listDevices({ local: true });
    expect(devices[0]).toEqual({ name: "Generic RTL2832U OEM", serial: null, device: 0 });
    expect(problem).toMatch("udev");
  });
});

test.skipIf(!hasHeader("soapy"))("a search prefers the SoapySDR modules that stay on this machine", () => {
  setEnvironment({ ...NO_LIBRARIES, DIBIT_LIBSOAPYSDR: "" });
  const tuner = plugIn("soapy");
  expect(listDevices({ local: true }).flatMap(({ devices }) => devices)).toEqual([]);
  expect(nearestDevices().flatMap(({ devices }) => devices)).not.toEqual([]);
  expect(firstDevice()).toMatchObject({ type: "soapy" });
  tuner.set("airspy");
  expect(firstDevice()).toEqual({ type: "soapy", device: "driver=airspy,serial=00000001" });
});

describe.skipIf(!hasHeader("hackrf"))("a HackRF", () => {
  test("scales rate and frequency by ppm, and sets its filter after the rate", async () => {
    const tuner = plugIn("hackrf");
    await tuner.open({ device: 1, rate: 8e6, ppm: 10, amp: true });
    const tuned = { rate: "7999920", filter: "7000000", center: "439095609" };
    expect(tuner.settings()).toMatchObject({ open: "1", ...tuned, lna: "24", vga: "16", amp: "1", bias: "0" });
  });

  test.for([
    [0, "lna 0,vga 0"],
    [30, "lna 16,vga 14"],
    [102, "lna 40,vga 62"],
  ] as const)("shares %d dB as %s", async ([gain, steps]) => {
    const tuner = plugIn("hackrf");
    await tuner.open({ gain });
    expect(tuner.log().join()).toContain(steps);
  });
});

describe.skipIf(!hasHeader("soapy"))("a SoapySDR device", () => {
  test("takes its settings, and tells the rate that it chose", async () => {
    const tuner = plugIn("soapy", "inexact");
    const { rate } = await tuner.open({ device: "driver=standin", antenna: "LNAW", ppm: 1.5, gain: 21 });
    expect(rate).toBe(2_000_000.5);
    expect(tuner.log().join()).toBe("open 0,antenna LNAW,rate 2000000.5,ppm 1.5,center 439100000,agc 0,gain 21,bias 0");
  });

  test("without correction or automatic gain is tuned aside, at a middling gain", async () => {
    const tuner = plugIn("soapy", "plain");
    await tuner.open({ ppm: 10 });
    expect(tuner.log().join()).toBe("open 0,rate 2000000,center 439095609,gain 30");
  });

  test.for([
    [{ rate: 500_000 }, "it takes 250000, 1000000 to 3000000"],
    [{ antenna: "RX" }, "it has LNAL, LNAW"],
    [{ gain: 61 }, "it takes 0 to 60"],
    [{ center: 3e9 }, "PLL not locked"],
    [{ biasTee: true }, "offers none"],
  ] as const)("refuses %o and is released", async ([settings, message]) => {
    const tuner = plugIn("soapy", "plain");
    await expect(tuner.open(settings)).rejects.toEqual(refusal("tuner-setting", message));
    expect(tuner.log().at(-1)).toBe("close");
  });

  test("of SDRplay's kind has less reduction at each step of gain", async () => {
    const tuner = plugIn("soapy", "sdrplay");
    const { control } = await tuner.open({ gain: 0 });
    const reductions = [tuner.settings()];
    for (const gain of control?.gains.slice(1) ?? []) {
      const logged = tuner.log().length;
      control?.setGain(gain);
      await until(() => tuner.log().length === logged + 2);
      reductions.push(tuner.settings());
    }
    expect(reductions[0]).toMatchObject({ RFGR: "9", IFGR: "59" });
    const totals = reductions.map(({ RFGR, IFGR }) => Number(RFGR) + Number(IFGR));
    expect(totals).toEqual(Array.from({ length: 49 }, (_, step) => 68 - step));
  });

  test.for([
    [{ rate: 2_400_000 }, "5000000"],
    [{ rate: 250_000 }, "300000"],
    [{ rate: 1_000_000 }, undefined],
    [{ rate: 2_400_000, bandwidth: 500_000 }, "600000"],
  ] as const)("with %o has its filter set to %s", async ([settings, filter]) => {
    const tuner = plugIn("soapy", "sdrplay");
    await tuner.open(settings);
    expect(tuner.settings().filter).toBe(filter);
  });

  test("has its overflow measured by the timestamps", async () => {
    const tuner = plugIn("soapy");
    const reader = follow(await tuner.open({ rate: 250_000 }), PLAYED);
    await reader.until(() => reader.seen.samples > 0);
    tuner.set("overflow");
    await reader.until(() => reader.seen.lost > 0);
    expect(reader.seen.lost).toBe(1234);
  });

  test.for(["plain", "clock-jumps"])("without usable timestamps (%s) loses one transfer", async (condition) => {
    const tuner = plugIn("soapy", condition);
    const blocks = (await tuner.open({ rate: 250_000 })).blocks[Symbol.asyncIterator]();
    let { lost } = (await blocks.next()).value;
    tuner.set("overflow");
    while (lost === 0) ({ lost } = (await blocks.next()).value);
    expect(lost).toBe(1250);
  });
});
