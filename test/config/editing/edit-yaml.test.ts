import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { editYaml } from "../../../src/config/editing/edit-yaml.js";

const edit = (text, ...edits) => editYaml(Buffer.from(text), edits).toString();
const set = (path, value) => ({ action: "set", path, value });
const append = (path, value) => ({ action: "append", path, value });
const remove = (...path) => ({ action: "remove", path });

const CHANNELS = ["sources", 0, "channels"];
const HILL = { name: "hill", frequency: "439.5 MHz" };

const FILE = `# Mine.
Sources:
    -   type: RTL-SDR     # on the roof
        serial: 00000001
        channels:
        # the busy one
        -   frequency: 439,4125 MHz   # output
            name: 'town'  # as on the map

        -   frequency: 439.1M
        # more to come

radios: users.csv # from the club
# The end.
`;

describe("only the edited lines change", () => {
  test.for([
    ["a value", set([...CHANNELS, 0, "name"], "city"), "'town'", "city"],
    ["a new key", set([...CHANNELS, 1, "name"], "true"), "439.1M\n", '439.1M\n            name: "true"\n'],
    ["a key beside a list", set(["sources", 0, "gain"], 28), "00000001\n", "00000001\n        gain: 28\n"],
    [
      "a new item",
      append(CHANNELS, HILL),
      "439.1M\n",
      "439.1M\n        - name: hill\n          frequency: 439.5 MHz\n",
    ],
    ["an item removed", remove(...CHANNELS, 0), / {8}- {3}frequency: 439,.*\n.*\n/, ""],
    ["a list of one value", append(["radios"], "b, c.csv"), "users.csv", '[users.csv, "b, c.csv"]'],
    ["its value removed", remove("radios", 0), /radios.*\n/, ""],
    ["new mappings", set(["names", "radios", 7], "Ann"), "club\n", "club\n\nnames:\n  radios:\n    7: Ann\n"],
  ])("%s", ([, change, before, after]) => {
    expect(edit(FILE, change)).toBe(FILE.replace(before, after));
  });

  test.for([
    ["a: # none\nb: 1", append(["a"], "x"), "a: # none\n  - x\nb: 1"],
    ["a: ~ # none\nb: 1", set(["a", "c"], 2), "a:  # none\n  c: 2\nb: 1"],
    ["a: # none\nb: 1", set(["a"], 2), "a: 2 # none\nb: 1"],
    ["a: >\n  long\n  text\nb: 1", set(["a"], "x"), "a: x\nb: 1"],
    ["a: []", append(["a"], { b: 1 }), "a: [{b: 1}]"],
    ["a:\n  - {b: 1}", append(["a"], { b: 2 }), "a:\n  - {b: 1}\n  - {b: 2}"],
    ["a: [x, y, z,] # three", remove("a", 1), "a: [x, z,] # three"],
    ["a: [x, y]", remove("a", 1), "a: [x]"],
    ["a:\n  -\n    b: 1\n  - b: 2\n", remove("a", 0), "a:\n  - b: 2\n"],
    ['{"a": [{"b": 1}]}', set(["c", 7], "x"), '{"a": [{"b": 1}], "c":{"7":"x"}}'],
    ["a: &g 1\nb: *g", set(["b"], 2), "a: &g 1\nb: 2"],
    ["a: &s {g: 1}\nb:\n  <<: *s", set(["b", "g"], 2), "a: &s {g: 1}\nb:\n  <<: *s\n  g: 2"],
    ["---\na:\n\u00a0\u00a0b: 1\n...\n", set(["a", "c"], 2), "---\na:\n\u00a0\u00a0b: 1\n  c: 2\n...\n"],
  ])("%j", ([before, change, after]) => {
    expect(edit(before, change)).toBe(after);
  });
});

test.for([
  ["a: &g 1\nb: *g", set(["a"], 2)],
  ["a: &l [{c: 1}]\nb: *l", append(["b"], { c: 2 })],
  ["a: &l [{c: 1}]\nb: *l", append(["a"], { c: 2 })],
  ["a: &l [{c: 1}, {c: 2}]\nb: *l", remove("b", 0)],
  ["a:\n  - &c {d: 1}\n  - {d: 2}\nb: *c", remove("a", 0)],
  ["a: &s {l: [{c: 1}]}\nb:\n  <<: *s", append(["b", "l"], { c: 2 })],
])("an edit that an anchor would give another meaning is refused: %j", ([text, change]) => {
  expect(() => edit(text, change)).toThrow(/anchor/);
});

test.for([
  ["a mark and CRLF", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
  ["UTF-16LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16BE", (text) => Buffer.from(text, "utf16le").swap16()],
])("%s is kept", ([, encode]) => {
  const change = set([...CHANNELS, 0, "name"], "Mühle");
  expect(editYaml(encode(FILE), [change])).toEqual(encode(edit(FILE, change)));
});

test("Windows-1252 becomes UTF-8", () => {
  expect(editYaml(Buffer.from("a: Mühle\n", "latin1"), [set(["b"], "Łódź")]).toString()).toBe("a: Mühle\nb: Łódź\n");
});

test("any name stays text, in any layout", () => {
  const word = fc.constantFrom(
    "#",
    ": ",
    "- ",
    "{",
    "]",
    ",",
    "*a",
    "&a",
    "!",
    "'",
    '"',
    "\\",
    "null",
    "1e3",
    "é",
    " ",
    "|",
  );
  const name = fc.array(word, { minLength: 1, maxLength: 5 }).map((words) => words.join(""));
  const layout = fc.record({
    indent: fc.integer({ min: 2, max: 6 }),
    indentSeq: fc.boolean(),
    lineWidth: fc.constantFrom(0, 30),
    collectionStyle: fc.constantFrom("block", "flow"),
  });
  const sources = [{ type: "rtlsdr", channels: [{ frequency: 1 }, { name: "b", frequency: 2 }] }];
  fc.assert(
    fc.property(name, layout, (name, options) => {
      const changes = [
        set([...CHANNELS, 0, "name"], name),
        append(CHANNELS, { name }),
        remove(...CHANNELS, 1),
        set(["names", "radios", 1], name),
      ];
      expect(parse(edit(stringify({ sources }, options), ...changes))).toEqual({
        sources: [{ type: "rtlsdr", channels: [{ frequency: 1, name }, { name }] }],
        names: { radios: { 1: name } },
      });
    }),
  );
});

const EXAMPLES = new URL("../../../config/", import.meta.url);
const examples = readdirSync(EXAMPLES)
  .filter((name) => name.endsWith(".yaml"))
  .map((name) => [name, readFileSync(new URL(name, EXAMPLES), "utf8")])
  .filter(([, text]) => parse(text).sources?.[0].channels);

test.for(examples)("a channel added to %s and removed again leaves it as it was", ([, text]) => {
  expect(edit(text, append(CHANNELS, HILL), remove(...CHANNELS, parse(text).sources[0].channels.length))).toBe(text);
});

test("a value from the environment stays, and cannot be pointed at another variable", () => {
  const text = "name: !env NAME\nradios: !env LIST\ngain: 1\n";
  expect(edit(text, set(["gain"], 2))).toBe(text.replace("1", "2"));
  for (const change of [set(["name"], "DIBIT_TOKEN"), set(["name"], "!env DIBIT_TOKEN"), append(["radios"], "a")]) {
    expect(() => edit(text, change)).toThrow("taken from the environment");
  }
  expect(edit(text, set(["gain"], "!env DIBIT_TOKEN"))).toContain('gain: "!env DIBIT_TOKEN"');
});
