import { expect, test } from "vitest";
import { dibit, jsonLines, scratch } from "../support/cli.js";

const FILES = {
  "x.cu8": new Uint8Array(4800),
  "x.xyz": "?",
  "good.yaml": "sources: [{type: rtlsdr, channels: [{name: town, frequency: 439.4125M, slots: [2]}]}]",
  "bad.yaml": "server: {host: 0.0.0.0}\nsources:\n  - {type: rtlsdr, center: 439M, gian: 20}",
};

test.each([
  ["decode", "'file'"],
  ["decdoe x.cu8", "decode"],
  ["decode gone\x1b.wav", "gone\\u001b.wav"],
  ["decode x.cu8", "--rate"],
  ["decode x.xyz", "--format"],
  ["decode x.cu8 --rate 2.4", "lacks its unit"],
  ["decode x.cu8 --rate 48k --color-code 16", "0 to 15"],
  ["decode x.cu8 --rate 48k --events cal.end", 'Did you mean "call.end"?'],
  ["decode x.cu8 --rate 48k --channel 439M", "--center"],
  ["decode x.cu8 --rate 48k --center 439M --channel 440M", "440 MHz is outside the band"],
  ["decode x.cu8 --rate 48 kHz --center 439 --channel 440 MHz", "440 MHz is outside the band"],
  ["scan 430-440", "--from 430 --to 440"],
  ["demo --seconds soon", "--seconds"],
  ["check gone.yaml", "gone.yaml"],
  ["check bad.yaml", 'bad.yaml:3: sources[0].gian: This key is not known. Did you mean "gain"?'],
  ["run bad.yaml", "needs a token"],
])("dibit %j names the cause, without a stack trace", async (line, cause) => {
  const { status, stdout, stderr } = await dibit(line.split(" "), { cwd: scratch(FILES)() });
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  expect(stderr).toContain(cause);
  expect(stderr).not.toContain("\n    at ");
});

test("check shows how the file was understood", async () => {
  expect(await dibit(["check", "good.yaml"], { cwd: scratch(FILES)() })).toEqual({
    status: 0,
    stdout: `good.yaml is valid.
rtlsdr: rtlsdr at 439.3625 MHz, 2.4 MS/s
  town: 439.4125 MHz, any colour code, slot 2
`,
    stderr: "",
  });
});

test("devices names each missing library with its package", async () => {
  const gone = scratch()("gone.so");
  const env = { DIBIT_LIBRTLSDR: gone, DIBIT_LIBHACKRF: gone, DIBIT_LIBSOAPYSDR: gone };
  const { status, stdout } = await dibit(["devices"], { env });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^rtlsdr +librtlsdr .* rtl-sdr .*\nhackrf +libhackrf .* libhackrf0 .*\nsoapy +libSoapySDR/);
  const reports = jsonLines((await dibit(["devices", "--json"], { env })).stdout);
  expect(reports[1]).toMatchObject({ driver: "hackrf", devices: [], missing: { package: "libhackrf0" } });
});

test("check warns of an alert for a channel that no source has", async () => {
  const cwd = scratch({ "a.yaml": `${FILES["good.yaml"]}\nalerts: [{name: Net, channels: [twon]}]` })();
  const { status, stderr } = await dibit(["check", "a.yaml"], { cwd });
  expect(status).toBe(0);
  expect(stderr).toContain('"twon", which no source has. Did you mean "town"?');
});
