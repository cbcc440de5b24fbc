/** Puts a stand-in tuner where the addon will load it. */
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, onTestFinished, vi } from "vitest";
import type { DriverName } from "../../src/native/tuners.js";
import { buildStandIn } from "./build-stand-in.js";

const LIBRARY = "stand-in.so";

const root = mkdtempSync(join(tmpdir(), "dibit-tuners-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A library stays loaded once it is, so each driver keeps one folder for all the tests of a file. */
function folderOf(driver: DriverName) {
  const folder = join(root, driver);
  if (mkdirSync(folder, { recursive: true })) buildStandIn(driver, join(folder, LIBRARY));
  return folder;
}

/** SoapySDR then loads none of the system's modules, some of which would search the network. */
export const WITHOUT_SOAPY_MODULES = { SOAPY_SDR_ROOT: join(root, "none"), SOAPY_SDR_PLUGIN_PATH: "" };

/** For this test, and the processes that it starts. */
export function setEnvironment(variables: Record<string, string>) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** Plugs in two tuners that play `samples` round and round. */
export function standIn(driver: DriverName, samples: Uint8Array) {
  const folder = folderOf(driver);
  const path = (name: string) => join(folder, name);
  for (const name of readdirSync(folder)) if (name !== LIBRARY) rmSync(path(name));
  const play = (next: Uint8Array) => writeFileSync(path("samples"), next);
  play(samples);
  writeFileSync(path("log"), "");
  setEnvironment(
    driver === "soapy"
      ? { ...WITHOUT_SOAPY_MODULES, SOAPY_SDR_PLUGIN_PATH: folder }
      : { [`DIBIT_LIB${driver.toUpperCase()}`]: path(LIBRARY) },
  );
  const log = () => readFileSync(path("log"), "utf8").split("\n").slice(0, -1);
  return {
    library: path(LIBRARY),
    play,
    set: (condition: string) => writeFileSync(path(condition), ""),
    clear: (condition: string) => rmSync(path(condition)),
    /** What it has transmitted. */
    sent: path("sent"),
    log,
    /** The last value logged of each setting. */
    settings: () => Object.fromEntries(log().map((line) => line.split(/ (.*)/, 2))),
  };
}
