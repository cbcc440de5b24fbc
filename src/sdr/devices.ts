import { DibitError } from "../common/errors.js";
import { tuners } from "../native/tuners.js";
import { type Driver, driverError, librariesOf } from "./driver.js";
import { SOURCE_TYPES } from "./sources.js";

export interface Device {
  name: string;
  /** Null if the device has none, or permission to open it is denied. */
  serial: string | null;
  /** What selects it: its index, or its SoapySDR arguments. */
  device: number | string;
}

export interface DriverReport {
  /** The source type. */
  driver: string;
  devices: Device[];
  /** The library that could not be loaded, and the Debian package that holds it. */
  missing: { library: string; package: string } | null;
  /** Why the list is empty or incomplete, and what to do about it. */
  problem: string | null;
}

/** The SoapySDR modules that search only USB and PCIe, without those of tuners that have a type of their own. */
export const LOCAL_SOAPY_DRIVERS = ["airspy", "airspyhf", "bladerf", "lime", "miri", "sdrplay"];

/** SoapySDR asks only the module that a filter names. */
function report(driver: Driver, local: boolean): DriverReport {
  const filters = driver.name === "soapy" && local ? LOCAL_SOAPY_DRIVERS.map((name) => `driver=${name}`) : [""];
  const results = filters.map((filter) => tuners.list(driver.name, librariesOf(driver), filter));
  const found = results.flatMap((result) => result.tuners);
  const error = results.find((result) => result.error)?.error ?? null;
  return {
    driver: driver.name,
    devices: found.map((tuner, index) => ({
      name: tuner.name,
      serial: tuner.serial || null,
      device: tuner.arguments || index,
    })),
    missing: error?.code === "driver-missing" ? { library: driver.library, package: driver.debianPackage } : null,
    problem: error && driverError(driver, error).message,
  };
}

/** Blocks while the drivers search. Without `local`, every SoapySDR module does, and some search the local network. */
export function listDevices({ local = false } = {}): DriverReport[] {
  return SOURCE_TYPES.flatMap(({ driver }) => (driver ? [report(driver, local)] : []));
}

/** The tuners on this machine, or all that can be found if it has none. */
export function nearestDevices(): DriverReport[] {
  const local = listDevices({ local: true });
  return local.some(({ devices }) => devices.length > 0) ? local : listDevices();
}

/** The YAML keys of the first of `nearestDevices`. A driver is asked only if those before it have none. */
export function firstDevice(): { type: string; device?: string } {
  const missing: string[] = [];
  const problems: string[] = [];
  for (const { driver } of SOURCE_TYPES) {
    if (!driver) continue;
    const local = report(driver, true);
    const isDecided = local.devices.length > 0 || driver.name !== "soapy";
    const { devices, problem, missing: library } = isDecided ? local : report(driver, false);
    const device = devices[0]?.device;
    if (device !== undefined) return { type: driver.name, ...(typeof device === "string" && { device }) };
    if (library) missing.push(`For any ${driver.title}, install ${library.package}: ${library.library} is missing.`);
    else if (problem) problems.push(problem);
  }
  const lines = [
    "No tuner was found. Plug one in, or try dibit demo.",
    ...problems,
    ...missing,
    "For one on the network, give --tuner rtl_tcp.",
  ];
  throw new DibitError("tuner-not-found", lines.join("\n  "));
}
