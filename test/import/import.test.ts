import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { DibitError } from "../../src/common/errors.js";
import { loadConfig } from "../../src/config/load.js";
import { importSetup } from "../../src/import/import.js";
import type { ImportOptions } from "../../src/import/setup.js";
import { dibit, scratch } from "../support/cli.js";
import { damagedText, FUZZ_RUNS } from "../support/damaged-text.js";
import { BESIDE, channel, DSD_FME, DSD_FME_SLOTS, DSDPLUS, PLAYLIST, TRUNK_RECORDER } from "./samples.js";

function convert(text: string, options?: ImportOptions) {
  const { document, omissions } = importSetup("old", text, options);
  return { ...parse(document.toString()), omissions: omissions.join("\n") };
}

/** Imports and checks with the built command. */
async function imported(text: string | Uint8Array) {
  const path = scratch({ ...BESIDE, old: text });
  const { status, stdout, stderr } = await dibit(["import", "old"], { cwd: path() });
  expect(status, stderr).toBe(0);
  expect(stdout + stderr).not.toContain("hunter2");
  const check = await dibit(["check", scratch({ "new.yaml": stdout })("new.yaml")]);
  expect([check.status, check.stderr]).toEqual([0, ""]);
  return { config: parse(stdout), stderr, path };
}

test("a playlist gives its site, its plan and its names", async () => {
  const { config, stderr, path } = await imported(PLAYLIST);
  const control = ["453.1 MHz", "461.225 MHz"];
  expect(config).toEqual({
    sources: [
      {
        type: "rtlsdr",
        follow: true,
        channels: control.map((each) => ({ name: `Mühle North ${each}`, frequency: each })),
      },
    ],
    trunking: [{ name: "Mühle North", channels: { 21: "453.1 MHz", 22: "461.225 MHz", 38: "462.5 MHz" } }],
    talkgroups: [path("old")],
    speaker: true,
    recordings: { path: "calls" },
  });
  expect(stderr).toMatch(/"County" is left out.*"Mühle Spare" is not enabled.*"Feed".*"rdioScanner".*Every call/s);
});

test("the aliases' priorities steer the tuner and the speaker", async () => {
  const alias = (id: string, priority: number, more = "", list = "Works") =>
    `<alias name="A" list="${list}"><id protocol="DMR" ${id}/><id type="priority" priority="${priority}"/>${more}</alias>`;
  const talkgroup = (value: number) => `type="talkgroup" value="${value}"`;
  const site = channel("Control", 'frequency="453100000">', [
    [21, 453100000],
    [22, 461225000],
  ]).replace("</channel>", "<alias_list_name>Works</alias_list_name></channel>");
  const { config, stderr } = await imported(`<playlist>
    ${alias(talkgroup(10), 50)} ${alias(talkgroup(20), 1)} ${alias(talkgroup(41), 100)}
    ${alias(talkgroup(30), -1, '<id type="record"/>')} ${alias('type="talkgroupRange" min="40" max="42"', -1)}
    ${alias(talkgroup(20), -1, "", "Other")} ${alias('type="radio" value="7"', -1)}
    ${alias('type="talkgroupRange" min="1" max="16777215"', -1)} ${site}</playlist>`);
  expect(config.sources[0].follow).toEqual({ priority: [20, 10], lockout: [40, 42] });
  expect(config.speaker).toEqual({ priority: [20, 10], mute: [30, 40, 42] });
  expect(config.trunking).toEqual([{ name: "Mühle", channels: { 21: "453.1 MHz", 22: "461.225 MHz" } }]);
  expect(stderr).toMatch(/priorities of radios.*too wide/s);
});

test("trunk-recorder's sources keep their settings, and get the channels that they reach", async () => {
  const { config, stderr, path } = await imported(TRUNK_RECORDER);
  expect(config).toEqual({
    sources: [
      {
        ...{ name: "rtlsdr-1", type: "rtlsdr", serial: "00000102", gain: 32.8, ppm: 2, biasTee: true },
        ...{ center: "453 MHz", rate: 2048000 },
        channels: ["453.1 MHz", "453.425 MHz"].map((frequency) => ({ name: `works ${frequency}`, frequency })),
      },
      {
        ...{ name: "soapy-2", type: "soapy", device: "driver=airspy", gain: 14, ppm: -1.5 },
        ...{ center: "155 MHz", rate: 2500000, channels: [{ name: "Hill top", frequency: "155.2125 MHz" }] },
      },
    ],
    talkgroups: [path("tg.csv")],
  });
  for (const left of ['"county"', "apiKey", "line 3", "Source 1 is", "buflen", "lnaGain", "470 MHz", "no.csv"]) {
    expect(stderr).toContain(left);
  }
});

test("DSDPlus's slots become channels, by the rule of each system", async () => {
  const { config, stderr, path } = await imported(Buffer.from(`\ufeff${DSDPLUS.replaceAll("\n", "\r\n")}`, "utf16le"));
  expect(config.trunking).toEqual([
    { name: "Cap+ 9 site 1", system: "capacity-plus", channels: { 1: "453.1 MHz", 2: "453.425 MHz" } },
    { name: "Con+ 77 site 2", system: "connect-plus", network: 77, site: 2, channels: { 2: "452.2 MHz" } },
    { name: "TIIIStd 12 site 1.10", system: "tier3", channels: { 75: "454.0125 MHz", 76: "454.025 MHz" } },
  ]);
  expect([config.sources[0].follow, config.sources[0].channels.length]).toEqual([undefined, 5]);
  expect([config.radios, config.talkgroups]).toEqual([undefined, [path("DSDPlus.groups")]]);
  expect(stderr).toMatch(/Line 4 .* unknown.*NEXEDGE48/s);
});

test("the first row of dsd-fme's map is the control channel", () => {
  expect(convert(DSD_FME)).toMatchObject({
    sources: [{ follow: true, channels: [{ frequency: "453.1 MHz" }] }],
    trunking: [{ channels: { 21: "453.1 MHz", 22: "453.425 MHz", 38: "462.5 MHz" } }],
  });
});

const playlistOf = (...numbers: number[]): string => {
  const plan = numbers.map((lsn): [number, number] => [lsn, lsn > numbers[1] ? 453425000 : 453100000]);
  return `<playlist>${channel("A", 'frequency="453100000">', plan)}</playlist>`;
};

test.each([
  [DSD_FME_SLOTS, undefined, [1, 2]],
  [DSD_FME_SLOTS, "connect-plus", [1, 2, 3, 4]],
  ["map\n1,453100000\n3,453425000\n", undefined, [1, 3]],
  ["map\n1,453100000\n3,453425000\n", "xpt", [1, 2]],
  ["1;453,1\n2;453,425\n", undefined, [1, 2]],
  [playlistOf(1, 2, 5, 6), undefined, [1, 3]],
  [playlistOf(151, 152, 155, 156), undefined, [75, 77]],
  [playlistOf(3, 4, 7, 8), "tier3", [1, 3]],
] as const)("slots are told from channels (%#)", (text, system, numbers) => {
  const [plan] = convert(text, { system }).trunking;
  expect(Object.keys(plan.channels).map(Number)).toEqual(numbers);
  expect(new Set(Object.values(plan.channels))).toEqual(new Set(["453.1 MHz", "453.425 MHz"]));
});

test("beside another channel, a plan is confined to its control channels", () => {
  const { trunking } = convert(PLAYLIST.replace('enabled="false"', 'enabled="true"'));
  expect(trunking[0].control).toEqual(["453.1 MHz", "461.225 MHz"]);
});

test("a plan is not confined to a rest channel", () => {
  expect(convert(playlistOf(1, 2, 3, 4)).trunking[0].control).toBeUndefined();
});

test("a tuner that follows looks for the rest channel on every carrier of its site", () => {
  const plan: [number, number][] = [
    [1, 453100000],
    [2, 461225000],
  ];
  expect(convert(`<playlist>${channel("A", 'frequency="453100000">', plan)}</playlist>`).sources).toMatchObject([
    { follow: true, channels: [{ frequency: "453.1 MHz" }, { frequency: "461.225 MHz" }] },
  ]);
});

test("a frequency that a spreadsheet has rounded is left out", () => {
  const { trunking, omissions } = convert(`${DSD_FME}40,4.53E+08\n`);
  expect([trunking[0].channels[40], omissions]).toEqual([undefined, expect.stringContaining("Line 6 is left out")]);
});

test.each([
  [{ device: "rtl_tcp=attic:7373" }, { type: "rtl_tcp", host: "attic", port: 7373 }],
  [
    { device: "rtl=1", agc: true },
    { type: "rtlsdr", index: 1, gain: "agc" },
  ],
  [
    { device: "hackrf", gain: 14, ifGain: 16, bbGain: 20 },
    { type: "hackrf", gain: 36, amp: true },
  ],
  [
    { device: "soapy=0,driver=sdrplay", antenna: "A" },
    { type: "soapy", device: "driver=sdrplay", antenna: "A" },
  ],
  [
    { driver: "usrp", device: "serial=31" },
    { type: "soapy", device: "driver=uhd,serial=31" },
  ],
])("the source %j", (source, expected) => {
  const sources = [{ center: 453e6, rate: 2.4e6, driver: "osmosdr", ...source }];
  const text = JSON.stringify({ sources, systems: [{ type: "conventionalDMR", channels: [453.1e6] }] });
  expect(convert(text).sources).toMatchObject([expected]);
});

test("a setting that is no number is listed", () => {
  expect(convert(TRUNK_RECORDER.replace("32.8", '"high"')).omissions).toContain('gain is left out: "high" is not');
});

test("without access to files, the lists are left out", () => {
  const { talkgroups, omissions } = convert(TRUNK_RECORDER);
  expect([talkgroups, omissions]).toEqual([undefined, expect.stringContaining('"tg.csv" is left out')]);
});

test.each([
  ["id,name\n1,North\n", "A list of names needs no import"],
  [BESIDE["DSDPlus.groups"], "Import DSDPlus.frequencies"],
  ['Cap+, 9, 310, 7001, 50, Normal, 1, 2026/03/01 10:00, "Al"\n', "Import DSDPlus.frequencies"],
  ['{"ver":2,"systems":[{"type":"p25"}]}', 'no DMR channel.\nThe system "" is left out'],
  ["<playlist><channel>", "with an error at line 1"],
  ["", "is not an sdrtrunk playlist"],
])("%j is refused", (text, cause) => {
  expect(() => convert(text)).toThrow(cause);
});

test("text from the file stays text, in values and in comments", async () => {
  const path = scratch()("new.yaml");
  const pieces = [..."\n\r\t\x1b\x85\u2028\u202e\ud800\"'\\#*&!,😀 ", "\ntransmit: {}", "null", "1e3", "x".repeat(56)];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => parts.join(""));
  const property = fc.asyncProperty(text, async (shortName) => {
    const systems = [453.1e6, 453.2e6].map((each) => ({ shortName, type: "conventionalDMR", channels: [each] }));
    const config = { ver: 2, systems: [...systems, { shortName }], [`_${shortName}`]: 1 };
    const yaml = importSetup("old", JSON.stringify(config)).document.toString();
    expect(yaml).not.toMatch(/(?!\n)[\p{Cc}\p{Cs}\p{Zl}\p{Bidi_Control}]/u);
    expect(Object.keys(parse(yaml))).toEqual(["sources"]);
    writeFileSync(path, yaml);
    expect((await loadConfig(path)).sources[0].channels).toHaveLength(2);
  });
  await fc.assert(property);
});

test("a damaged file gives valid YAML, or is refused with a message", async () => {
  const path = scratch()("new.yaml");
  const texts = damagedText([PLAYLIST, TRUNK_RECORDER, DSD_FME, DSD_FME_SLOTS, DSDPLUS, BESIDE["hill.csv"]]);
  const property = fc.asyncProperty(texts, async (text) => {
    try {
      writeFileSync(path, importSetup("old", text).document.toString());
    } catch (error) {
      if (error instanceof DibitError && error.code === "cannot-import") return;
      throw error;
    }
    expect((await loadConfig(path)).sources).not.toHaveLength(0);
  });
  await fc.assert(property, { numRuns: FUZZ_RUNS });
});
