import { printable, toJson } from "../common/printable.js";
import { type Device, type DriverReport, listDevices } from "../sdr/devices.js";

/** Includes the YAML keys that select the device. */
function deviceLine({ name, serial, device }: Device): string {
  if (typeof device === "string") return `${name}  (device: ${JSON.stringify(device)})`;
  return `${name}  (index: ${device}${serial === null ? "" : `, serial: ${serial}`})`;
}

function driverLines({ driver, devices, problem }: DriverReport): string[] {
  const lines = [...devices.map(deviceLine), ...(problem ? [problem] : [])];
  return (lines.length ? lines : ["No device found."]).map((line) => printable(`${driver.padEnd(8)}${line}`));
}

export function devices({ json, local }: { json?: boolean; local?: boolean }): void {
  const reports = listDevices({ local });
  console.log((json ? reports.map(toJson) : reports.flatMap(driverLines)).join("\n"));
}
