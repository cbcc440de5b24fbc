/**
 * Builds a stand-in tuner of stand-ins/. The drivers' libraries are the real ones. A USB stand-in is linked to its
 * library and loaded in its place, so its functions come before libusb's.
 */
import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const HEADERS = { rtlsdr: "rtl-sdr.h", hackrf: "libhackrf/hackrf.h", soapy: "SoapySDR/Device.hpp" };
type Driver = keyof typeof HEADERS;
const SOURCES = { rtlsdr: "rtl2832u.cc", hackrf: "hackrf-one.cc", soapy: "soapy.cc" };
const LINKS = { rtlsdr: "-lrtlsdr", hackrf: "-lhackrf", soapy: "-lSoapySDR" };

/** The sanitizers' run adds its flags, and preloads a runtime that would only slow the compiler. */
const FLAGS = ["-std=c++17", "-shared", "-fPIC", "-pthread", ...(process.env.DIBIT_SANITIZE?.split(" ") ?? [])];
const env = { ...process.env, LD_PRELOAD: undefined };

/** Whether the driver's development package is installed. */
export const hasHeader = (driver: Driver): boolean =>
  spawnSync("g++", ["-E", "-xc++", "-"], { env, input: `#if !__has_include(<${HEADERS[driver]}>)\n#error\n#endif` })
    .status === 0;

export function buildStandIn(driver: Driver, library: string): void {
  const source = fileURLToPath(new URL(`stand-ins/${SOURCES[driver]}`, import.meta.url));
  execFileSync("g++", [...FLAGS, source, "-o", library, "-Wl,--no-as-needed", LINKS[driver]], { env });
}
