/** Raw files, and the metadata in file names. */
import { expect, test } from "vitest";
import { describeFile } from "../../../src/sdr/file/open.js";
import { scratch } from "../../support/cli.js";
import { AUDIO, encode, IQ, join, tempFile, toleranceOf, wav } from "../../support/file-formats.js";
import { distance, readSamples, refusal } from "../../support/streams.js";

// Away from Greenwich, so that local time differs from UTC.
process.env.TZ = "Asia/Tokyo";
const [UTC, LOCAL] = [Date.UTC(2026, 1, 1, 12, 0, 5), Date.UTC(2026, 1, 1, 3, 0, 5)];

test.for([
  ["SDRSharp_20260201_120005Z_439412500Hz_IQ.WAV", 439_412_500, UTC],
  ["baseband_439412500Hz_12-00-05_01-02-2026.wav", 439_412_500, LOCAL],
  ["HDSDR_20260201_120005Z_439412kHz_RF.wav", 439_412_000, UTC],
  ["SDRuno_20260201_120005Z_439412500HZ.wav", 439_412_500, UTC],
  ["HackRF_20260201_120005Z_439412kHz_IQ.wav", 439_412_000, LOCAL],
  ["gqrx_20260201_120005_439412500.wav", 439_412_500, UTC],
  ["20260201_120005_439412500_Works_North_Control_29_baseband.wav", 439_412_500, LOCAL],
  ["20260201_120005_439412500_notes.wav", null, LOCAL],
  ["Relais 439,4125 MHz (1).wav", 439_412_500, null],
  ["tap_48kHz_96k.wav", null, null],
  ["20261399_996100Z.wav", null, null],
  ["no suffix", null, null],
] as const)("the WAV file %s", async ([name, center, startTime]) => {
  const found = await describeFile({ type: "file", path: tempFile(name, wav(IQ)) });
  expect(found).toEqual({ signal: "iq", rate: 48_000, length: 3000, center, startTime });
});

test.for([
  ["gqrx_20260201_120005_439412500_1800000_fc.raw", "f32", 439_412_500, 1_800_000],
  ["g001_433.92M_250k.cu8", "u8", 433_920_000, 250_000],
  ["g002_868.3M_1024k.data", "u8", 868_300_000, 1_024_000],
  ["hackrf_439.1MHz_8Msps.CS8", "i8", 439_100_000, 8_000_000],
  ["site-1.2GHz-48000sps.cs16", "i16", 1_200_000_000, 48_000],
  ["a_96k.cf32", "f32", null, 96_000],
  ["a_96k.cfile", "f32", null, 96_000],
] as const)("the raw file %s, with its last sample cut", async ([name, type, center, rate]) => {
  const found = await readSamples(tempFile(name, encode([...IQ, 0, 0], type).subarray(0, -1)));
  expect(found).toMatchObject({ signal: "iq", center, rate, length: 3000 });
  expect(distance(found.values, IQ)).toBeLessThan(toleranceOf(type));
});

test.for([
  ["tap.dis", 48_000],
  ["tap_22.05k.s16", 22_050],
] as const)("%s is discriminator audio", async ([name, rate]) => {
  const found = await readSamples(tempFile(name, encode(AUDIO, "i16")));
  expect(found).toMatchObject({ signal: "discriminator", rate });
  expect(distance(found.values, AUDIO)).toBeLessThan(toleranceOf("i16"));
});

test("NaN is kept, so later samples keep their timing", async () => {
  const { values } = await readSamples(tempFile("a_48k.cf32", encode([0.5, Number.NaN, Infinity, -0.5], "f32")));
  expect(values).toEqual([0.5, Number.NaN, Infinity, -0.5]);
});

test.for(["i16", "i24"])("a %s file of many blocks is read whole", async (type) => {
  const values = new Array(70).fill(IQ).flat();
  const found = await readSamples(tempFile("long.wav", wav(values, { type })));
  expect(distance(found.values, values)).toBeLessThan(toleranceOf(type));
});

test("the user's settings override the header and the name", async () => {
  const given = { rate: 96_000, center: 145e6 };
  expect(await readSamples(tempFile("a_439MHz.wav", wav(IQ)), given)).toMatchObject(given);
  const raw = await readSamples(tempFile("a_439M_250k.cu8", encode(IQ, "i16")), { ...given, format: "cs16" });
  expect(raw).toMatchObject({ ...given, length: 3000 });
});

test.for([
  ["capture.cu8", "rate-unknown", "capture.cu8.*--rate"],
  ["capture_2.4M.cu8", "rate-unknown", "--rate"],
  ["capture.bin", "format-unknown", "capture.bin.*--format"],
  ["capture_250k.cu8.gz", "format-unknown", "unpack"],
])("the error for %s names the missing setting", async ([name, code, message]) => {
  await expect(readSamples(tempFile(name, join("....")))).rejects.toEqual(refusal(code, message));
});

test("a missing file and a folder are reported as such", async () => {
  const path = scratch();
  const describing = (name: string) => describeFile({ type: "file", path: path(name), format: "cu8", rate: 48e3 });
  await expect(describing("gone")).rejects.toEqual(refusal("file-missing", "gone: there is no such file"));
  await expect(describing("")).rejects.toEqual(refusal("file-unreadable", "it is a folder"));
});
