import { expect, test } from "vitest";
import { toHex } from "../../../src/common/bits.js";
import { openSource } from "../../../src/sdr/sources.js";
import type { BurstLog } from "../../../src/sdr/stream.js";
import { tempFile } from "../../support/file-formats.js";
import { noise, refusal } from "../../support/streams.js";

/** Too many for a single read. */
const BURSTS = noise(33 * 2500)
  .toString("hex")
  .match(/.{66}/g) as string[];
const CLEAN = `${BURSTS.join("\n")}\n`;
const each = (line: (burst: string) => string) => BURSTS.map(line).join("\n");

async function read(content: string | Buffer, bursts: string[] = []) {
  const log = (await openSource({ type: "file", path: tempFile("a.bursts", content) })) as BurstLog;
  for await (const block of log.blocks)
    bursts.push(...block.map((entry) => ("burst" in entry ? toHex(entry.burst) : entry.kind)));
  return bursts;
}

test.for(
  Object.entries({
    "plain lines": CLEAN,
    "a byte-order mark": `\ufeff${CLEAN}`,
    "UTF-16": Buffer.from(`\ufeff${CLEAN.replaceAll("\n", "\r\n")}`, "utf16le"),
    "big-endian UTF-16 without a mark": Buffer.from(CLEAN, "utf16le").swap16(),
    "a Windows code page": Buffer.from(`Relais Mühlberg\n${each((burst) => `${burst} # grün`)}`, "latin1"),
    CRLF: CLEAN.replaceAll("\n", "\r\n"),
    CR: CLEAN.replaceAll("\n", "\r"),
    "a title, column names and empty rows": `Bursts of 1 February;;\n;;\nburst;;\n${each((burst) => `${burst};;\n;;`)}`,
    "other columns": `time,burst,note\n${each((burst) => `12:00:05,${burst},heard twice`)}`,
    "quotes and capitals": each((burst) => `"${burst.toUpperCase()}"`),
    "spaced octets": each((burst) => ` ${burst.replace(/../g, "$& ")}\t`),
    "C literals": each((burst) => `${burst.replace(/../g, "0x$&, ")}// a burst`),
  }),
)("a log with %s gives its bursts", async ([, content]) => {
  expect(await read(content)).toEqual(BURSTS);
});

test.for([
  [BURSTS[0].slice(2), "64 hex digits"],
  [`${BURSTS[0]},${BURSTS[1]}`, "132 hex digits"],
  [`O${BURSTS[0].slice(1)}`, 'the character "O"'],
  ["\x1b[2J", String.raw`the character "\\u001b"`],
])("a bad line is reported after the bursts before it are delivered (%#)", async ([line, found]) => {
  const bursts: string[] = [];
  const content = `${CLEAN}${line}\n${CLEAN}`.replaceAll("\n", "\r\n");
  await expect(read(content, bursts)).rejects.toEqual(refusal("file-malformed", `line 2501: found ${found}`));
  expect(bursts).toEqual(BURSTS);
});

test.for([
  ["a damaged first burst", `${BURSTS[0]}x\n${CLEAN}`],
  ["prose", "Dear all,\nno log today.\n"],
  ["samples", noise(200_000)],
  ["one endless line", "a".repeat(1_000_000)],
] as const)("%s is not skipped as a title", async ([, content]) => {
  await expect(read(content)).rejects.toEqual(refusal("file-malformed", "line 1:"));
});

test("a first row that has a slot but no burst is not skipped as a header", async () => {
  const content = `slot,burst\n1,#VALUE!\n2,${BURSTS[0]}\n`;
  await expect(read(content)).rejects.toEqual(refusal("file-malformed", "line 2:"));
});
