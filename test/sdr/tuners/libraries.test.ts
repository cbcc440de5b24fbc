/** The system's own libraries, which find no device here, and their absence. */
import { describe, expect, test } from "vitest";
import { listDevices } from "../../../src/sdr/devices.js";
import { librariesOf } from "../../../src/sdr/driver.js";
import { soapy } from "../../../src/sdr/soapy/index.js";
import { hasHeader } from "../../support/build-stand-in.js";
import { setEnvironment, WITHOUT_SOAPY_MODULES } from "../../support/stand-in.js";
import { open, refusal } from "../../support/streams.js";

const TUNING = { center: 439e6, rate: 2e6, gain: "auto", ppm: 0, biasTee: false, amp: false };

describe.for([
  { type: "rtlsdr", variable: "DIBIT_LIBRTLSDR", library: "librtlsdr", debian: "rtl-sdr", device: "nobody's" },
  { type: "hackrf", variable: "DIBIT_LIBHACKRF", library: "libhackrf", debian: "libhackrf0", device: "nobody's" },
  { type: "soapy", variable: "DIBIT_LIBSOAPYSDR", library: "libSoapySDR", debian: "libsoapysdr0.8", device: "" },
] as const)("$library", ({ type, variable, library, debian, device }) => {
  function using(path: string) {
    setEnvironment({ ...WITHOUT_SOAPY_MODULES, [variable]: path });
    return {
      report: listDevices({ local: true }).find(({ driver }) => driver === type),
      opening: open({ type, ...TUNING, device }),
    };
  }

  test.skipIf(!hasHeader(type))("has every function that the addon needs", async () => {
    const { report, opening } = using("");
    await expect(opening).rejects.toEqual(refusal("tuner-not-found"));
    expect(report).toMatchObject({ missing: null, problem: null });
  });

  test("is named with its package when it is missing", async () => {
    const { report, opening } = using("absent.so");
    await expect(opening).rejects.toEqual(refusal("driver-missing", `absent.so.*Debian package ${debian}`));
    expect(report).toMatchObject({ devices: [], missing: { library, package: debian } });
  });

  test.skipIf(process.platform !== "linux")("is refused when it lacks a function", async () => {
    await expect(using("libm.so.6").opening).rejects.toEqual(refusal("driver-outdated", "lacks"));
  });
});

test.skipIf(process.platform !== "linux")("SoapySDR is looked for under both of its sonames", () => {
  setEnvironment({ DIBIT_LIBSOAPYSDR: "" });
  expect(soapy.driver && librariesOf(soapy.driver)).toEqual(["libSoapySDR.so.0.8-3", "libSoapySDR.so.0.8"]);
});
