import { readFileSync } from "node:fs";
import { DibitEditor } from "../../src/index.js";
import { repeaterSignal } from "../../src/simulator/stations.js";
import { SimulatedTuner } from "../../src/simulator/tuner.js";
import { scratch, serve } from "./cli.js";
import { serveRtlTcp } from "./simulated-rtl-tcp.js";
import { conversationBursts } from "./site-traffic.js";

export const [TOWN, HILL] = [439_412_500, 439_475_000];

/** No real tuner is listed, and no SoapySDR module searches. */
const NO_DRIVERS = {
  DIBIT_LIBRTLSDR: "absent.so",
  DIBIT_LIBHACKRF: "absent.so",
  DIBIT_LIBSOAPYSDR: "absent.so",
};

/** Radio 1001 talks to talkgroup 9 on TOWN, and 2002 to 91 on HILL, again and again. */
export async function tunerOnAir() {
  const tuner = new SimulatedTuner({ rate: 240_000, center: TOWN, gain: 40 });
  for (const [frequency, source, destination] of [
    [TOWN, 1001, 9],
    [HILL, 2002, 91],
  ]) {
    const runs = repeaterSignal(4, conversationBursts({ source, destination, superframes: 3 }), []);
    tuner.add({ frequency, snr: 25, runs, every: 2 });
  }
  return { tuner, choice: { type: "rtl_tcp", port: await serveRtlTcp(tuner), rate: 240_000 } };
}

/** `dibit run` without an argument, in a folder that holds `files`. */
export async function runInFolder(files = {}, { token = undefined, env = {} } = {}) {
  const file = scratch(files);
  const daemon = await serve(["run", "--port", 0, "--quiet"], { cwd: file(), env: { ...NO_DRIVERS, ...env } });
  const yaml = () => readFileSync(file("dibit.yaml"), "utf8");
  return { ...daemon, file, yaml, editor: new DibitEditor(daemon.url, { token }) };
}

export const editableYaml = (port: number, server = "edit: true") => `# My scanner.
server: { ${server} }
sources:
  - name: roof # by the chimney
    type: rtl_tcp
    port: ${port}
    rate: 240k
    channels:
      - name: town
        frequency: 439.4125 MHz # the club's
`;
