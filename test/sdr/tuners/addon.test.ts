/** The addon as JavaScript meets it: wrong arguments, and callers that go away. */
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { tuners } from "../../../src/native/tuners.js";
import { hasHeader } from "../../support/build-stand-in.js";
import { until } from "../../support/cli.js";
import { standIn } from "../../support/stand-in.js";
import { noise } from "../../support/streams.js";

const ADDON = fileURLToPath(new URL("../../../native-bindings/build/Release/tuners.node", import.meta.url));
const SETTINGS = {
  device: 0,
  center: 439e6,
  rate: 2e6,
  gain: null,
  agc: false,
  ppm: 0,
  biasTee: false,
  amp: false,
  antenna: "",
};
const PLAYED = noise(4096);
const wake = () => {};
const open = (...args: unknown[]) => Reflect.apply(tuners.open, undefined, args);

describe("wrong arguments", () => {
  test.for([
    [[], "driver"],
    [["airspy", [], SETTINGS, wake], "driver"],
    [["rtlsdr", "librtlsdr.so", SETTINGS, wake], "libraries"],
    [["rtlsdr", new Array(2 ** 32 - 1), SETTINGS, wake], "each library"],
    [["rtlsdr", [], null, wake], "settings"],
    [["rtlsdr", [], SETTINGS], "wake"],
  ] as const)("throw a TypeError that names the argument (%#)", ([args, name]) => {
    expect(() => open(...args)).toThrow(TypeError);
    expect(() => open(...args)).toThrow(`${name} must be`);
  });

  test.for(Object.keys(SETTINGS))("in the setting %s throw", (key) => {
    for (const value of [undefined, Number.NaN, Infinity, -1e300, 1n, {}, Symbol()]) {
      expect(() => open("rtlsdr", [], { ...SETTINGS, [key]: value }, wake)).toThrow(`${key} must be`);
    }
  });

  test("pass on what a getter throws", () => {
    const settings = Object.defineProperty({ ...SETTINGS }, "rate", { get: () => JSON.parse("{") });
    expect(() => open("rtlsdr", [], settings, wake)).toThrow(SyntaxError);
  });

  test("of any kind throw from list", () => {
    fc.assert(
      fc.property(fc.array(fc.anything({ withBigInt: true, withTypedArray: true })), (args) => {
        expect(() => Reflect.apply(tuners.list, undefined, args)).toThrow(TypeError);
      }),
    );
  });
});

describe.skipIf(!hasHeader("rtlsdr"))("an open tuner", () => {
  test("reads whole samples into any Uint8Array, and into nothing else", async () => {
    const { status, read, stop } = open(
      "rtlsdr",
      [standIn("rtlsdr", PLAYED).library],
      { ...SETTINGS, rate: 25e4 },
      wake,
    );
    const memory = new Uint8Array(9);
    expect(await until(() => read(memory.subarray(1, 8)).bytes)).toBe(6);
    stop();
    stop();
    await until(() => status().ended);
    expect([...memory]).toEqual([0, ...PLAYED.subarray(0, 6), 0, 0]);

    const detached = new Uint8Array(64);
    structuredClone(detached.buffer, { transfer: [detached.buffer] });
    for (const into of [detached, new Uint8Array(0), new Uint8Array(1)]) expect(read(into).bytes).toBe(0);
    for (const into of [undefined, [], new Float32Array(8), new ArrayBuffer(8)]) {
      expect(() => read(into)).toThrow(TypeError);
    }
  });

  test("can be stopped at any moment, with settings from the edges of their ranges", async () => {
    const { library, log } = standIn("rtlsdr", PLAYED);
    const settings = fc.record({
      device: fc.constantFrom(0, 1.5, 2 ** 32 - 1, "", "00000002", "\0"),
      center: fc.constantFrom(0, 439e6, 2 ** 32 - 1.2, 1e12),
      rate: fc.constantFrom(48e3, 2.4e6, 1e9),
      gain: fc.constantFrom(null, -1000, 1000),
      ppm: fc.constantFrom(-1e4, 0.4, 1e4),
    });
    for (const [n, each] of fc.sample(settings, 40).entries()) {
      const tuner = open("rtlsdr", [library], { ...SETTINGS, ...each }, wake);
      setTimeout(tuner.stop, n % 5);
      await until(() => tuner.status().ended);
    }
    const count = (word: string) => log().filter((line) => line.startsWith(word)).length;
    expect(count("open")).toBeGreaterThan(10);
    expect(count("close")).toBe(count("open"));
  });

  /** Does `then` once samples flow. */
  const script = (library: string, then: string) => `
    const { open } = require(${JSON.stringify(ADDON)});
    const tuner = open("rtlsdr", [${JSON.stringify(library)}], ${JSON.stringify(SETTINGS)}, () => {
      if (tuner.read(new Uint8Array(4096)).bytes > 0) setImmediate(() => { ${then} });
    });`;

  test("is released when its worker is terminated or crashes", async () => {
    const { library, log } = standIn("rtlsdr", PLAYED);
    const terminated = new Worker(script(library, 'require("worker_threads").parentPort.postMessage(0)'), {
      eval: true,
    });
    await once(terminated, "message");
    await terminated.terminate();
    expect(log().at(-1)).toBe("close");

    const crashed = new Worker(script(library, 'throw new Error("crash")'), { eval: true });
    await expect(once(crashed, "exit")).rejects.toThrow("crash");
    await until(() => log().filter((line) => line === "close").length === 2);
  });

  test("lets the process exit while it streams", () => {
    const { library } = standIn("rtlsdr", PLAYED);
    const { status, stderr } = spawnSync(process.execPath, ["-e", script(library, "process.exit(7)")]);
    expect(status, String(stderr)).toBe(7);
  });
});
