import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { expect, test } from "vitest";
import { writeConfigFile } from "../../../src/daemon/editing/files.js";
import { connect, scratch, until } from "../../support/cli.js";
import { editableYaml, HILL, runInFolder, TOWN, tunerOnAir } from "../../support/editing.js";
import { tuner as silentTuner } from "../../support/rtl-tcp.js";

const refusal = (field, text) => ({ code: "bad-change", field, message: expect.stringMatching(text) });
const nameRadio = (id, name) => ({ type: "set-name", kind: "radios", id, name });

async function silentDaemon(more = "", server = undefined, options = {}) {
  const original = editableYaml((await silentTuner("roof")).source.port, server) + more;
  return { original, ...(await runInFolder({ "dibit.yaml": original }, options)) };
}

test("changes apply live, and only their own lines are written", async () => {
  const { tuner, choice } = await tunerOnAir();
  const { editor, url, yaml } = await runInFolder({ "dibit.yaml": editableYaml(choice.port) });
  const client = await connect(url);
  await editor.change({ type: "add-channel", source: "roof", frequency: "439,475 MHz" });
  await editor.change({ type: "rename-channel", channel: "439.475MHz", name: "hill" });
  await editor.change({ type: "set-gain", source: "roof", gain: "28 dB" });
  const uploaded = await editor.uploadList("talkgroups", "C:\\My groups.csv", "id;name\n91;World\n9;Local\nx;y\n");
  expect(uploaded).toMatchObject({ path: "lists/talkgroups/My-groups.csv", count: 2, warnings: [expect.any(String)] });
  const { config } = await editor.change(nameRadio(2002, "Bo: #1"));

  const call = await until(() => client.ofType("call.start").find(({ sourceName }) => sourceName));
  expect(call).toMatchObject({ channel: "hill", sourceName: "Bo: #1", destinationName: "World" });
  await until(() => tuner.gain === 28);
  const channels = [
    { name: "town", frequency: TOWN },
    { name: "hill", frequency: HILL },
  ];
  expect(config).toEqual({
    file: "dibit.yaml",
    exists: true,
    tuners: [{ name: "roof", type: "rtl_tcp", gain: 28, channels }],
    lists: { radios: [], talkgroups: [uploaded.path] },
    names: { radios: { 2002: "Bo: #1" }, talkgroups: {} },
  });
  const original = editableYaml(choice.port).replace("240k\n", "240k\n    gain: 28\n");
  expect(yaml()).toBe(`${original}      - frequency: 439.475 MHz
        name: hill
talkgroups:
  - lists/talkgroups/My-groups.csv
names:
  radios:
    2002: "Bo: #1"
`);

  await editor.uploadList("talkgroups", "My groups.csv", "id,name\n91,Earth\n");
  await editor.change(nameRadio(2002, null));
  await until(() => client.ofType("call.start").some((call) => call.destinationName === "Earth" && !call.sourceName));
  await editor.change({ type: "remove-list", kind: "talkgroups", path: uploaded.path });
  await editor.change({ type: "remove-channel", channel: "hill" });
  expect(yaml()).toBe(`${original}talkgroups:\nnames:\n  radios:\n`);
});

test("a faulty change is refused with its field, and nothing is written", async () => {
  const { editor, yaml, original, file } = await silentDaemon();
  const add = { type: "add-channel", source: "roof", frequency: HILL };
  for (const [change, field, text] of [
    [{ ...add, frequency: "439" }, "frequency", /lacks its unit/],
    [{ ...add, frequency: "145 MHz" }, "frequency", /too far apart/],
    [{ ...add, frequency: TOWN }, "frequency", /"town" is already/],
    [{ ...add, name: "town" }, "name", /Another channel/],
    [{ ...add, name: "a\ntransmit: {}" }, "name", /control character/],
    [{ ...add, source: "mast" }, "source", /no such source/],
    [{ ...add, path: "/elsewhere" }, "path", /not known/],
    [{ type: "rename-channel", channel: "town", name: " " }, "name", /empty/],
    [{ type: "remove-channel", channel: "town" }, "channel", /only channel/],
    [{ type: "set-gain", source: "roof", gain: 90 }, "gain", /-10 to 50 dB/],
    [{ type: "set-gain", source: "roof", gain: "high" }, "gain", /auto, agc/],
    [nameRadio(2 ** 24, "Ann"), "id", /at most/],
    [{ type: "set", key: "transmit.enabled", value: true }, "type", /not known/],
  ]) {
    await expect(editor.change(change), JSON.stringify(change)).rejects.toMatchObject(refusal(field, text));
  }
  await expect(editor.uploadList("radios", "a.xlsx", "PK\x03\x04")).rejects.toMatchObject(refusal("file", /workbook/));
  await expect(editor.uploadList("radios", "a.csv", "")).rejects.toMatchObject(refusal("file", /a.csv/));
  await expect(editor.uploadList("server", "a.csv", "1,A")).rejects.toMatchObject(refusal("kind", /not known/));
  await expect(editor.change(nameRadio(1, "x".repeat(2 ** 20)))).rejects.toMatchObject({ code: "too-large" });
  await expect(editor.tuners()).rejects.toMatchObject({ code: "already-set-up" });
  expect([yaml(), readdirSync(file())]).toEqual([original, ["dibit.yaml"]]);
});

test("an edit by hand is kept, and one that is faulty is neither touched nor quoted", async () => {
  const { editor, yaml, original, file } = await silentDaemon();
  const byHand = `${original}      - { name: mill, frequency: 439.4 MHz }\nvocoder: none # later\n`;
  writeFileSync(file("dibit.yaml"), byHand);
  const [{ config, warnings }] = await Promise.all([1, 2, 3].map((id) => editor.change(nameRadio(id, "Ann"))));
  expect(config.tuners[0].channels.map(({ name }) => name)).toEqual(["town", "mill"]);
  expect(warnings).toEqual(["These changes take a restart: vocoder."]);
  expect(yaml().startsWith(byHand)).toBe(true);
  expect(Object.keys((await editor.config()).names.radios)).toEqual(["1", "2", "3"]);

  const faulty = `${original}password hunter2: x\n`;
  writeFileSync(file("dibit.yaml"), faulty);
  const error = await editor.change(nameRadio(4, "Bo")).catch((error) => error);
  expect([error.code, error.message.includes("hunter2"), yaml()]).toEqual(["file-changed", false, faulty]);

  writeFileSync(file("dibit.yaml"), original.replace("edit: true", "edit: false"));
  await expect(editor.change(nameRadio(4, "Bo"))).rejects.toMatchObject({ code: "editing-off" });
});

const TRANSMIT = `transmit:
  enabled: true
  frequencies: [439.4125 MHz]
  stations: [{ channel: town, id: 1001, file: sent.cf32 }]
`;

test("a refused upload leaves the lists as they were", async () => {
  const { editor, file, yaml } = await silentDaemon("", "edit: true, token: t", { token: "t" });
  const { path } = await editor.uploadList("radios", "fleet.csv", "id,name\n1,Ann\n");
  writeFileSync(file("dibit.yaml"), yaml() + TRANSMIT);
  for (const name of ["fleet.csv", "other.csv"]) {
    await expect(editor.uploadList("radios", name, "id,name\n2,Bo\n")).rejects.toThrow(/transmits would change/);
  }
  expect(readFileSync(file(path), "utf8")).toBe("id,name\n1,Ann\n");
  expect(readdirSync(file("lists/radios"))).toEqual(["fleet.csv"]);
});

test("a change never puts a station to work, not even one that was written by hand", async () => {
  const { editor, original, file, url } = await silentDaemon("", "edit: true, token: t", { token: "t" });
  writeFileSync(file("dibit.yaml"), original + TRANSMIT);
  await expect(editor.change(nameRadio(1, "Ann"))).rejects.toThrow(/transmits would change/);
  expect((await (await connect(`${url}?token=t`)).first("hello")).stations).toEqual([]);
});

test("a station keeps its channel, and no secret is read back", async () => {
  const server = "token: hunter1, listenToken: hunter2, edit: { token: hunter3 }";
  const { editor, url, printed } = await silentDaemon(TRANSMIT, server, { token: "hunter3" });
  const result = await editor.change({ type: "add-channel", source: "roof", frequency: HILL });
  expect(JSON.stringify(result) + printed.stderr).not.toMatch(/hunter|sent.cf32"/);
  for (const change of [{ type: "remove-channel" }, { type: "rename-channel", name: "city" }]) {
    await expect(editor.change({ ...change, channel: "town" })).rejects.toThrow(/"transmit" in dibit.yaml depends/);
  }
  for (const token of ["hunter2", "hunter3"]) {
    const client = await connect(`${url}?token=${token}`);
    await client.first("hello");
    for (const request of [{ type: "transmit", kind: "message", destination: 2, text: "Hi" }, { type: "cancel" }]) {
      expect(await client.request(request)).toMatchObject({ code: "token-needed" });
    }
  }
});

test("a channel that an alert names keeps its name, and an alert's unknown channel is warned of", async () => {
  const { editor, printed } = await silentDaemon("alerts: [{ name: Help, emergency: true, channels: [Town, twon] }]\n");
  const change = editor.change({ type: "rename-channel", channel: "town", name: "city" });
  await expect(change).rejects.toMatchObject(refusal("channel", /alert "Help" depends/));
  await until(() => printed.stderr.includes("which no source has"));
  expect(printed.stderr.match(/.*which no source has.*/g)).toEqual([expect.stringMatching(/twon.*Did you mean.*town/)]);
});

test("an upload stays in the daemon's folder", async () => {
  const { editor, file } = await silentDaemon();
  expect((await editor.uploadList("radios", "../../dibit.yaml", "1,Ann")).path).toBe("lists/radios/dibit-yaml.txt");
  const outside = scratch();
  symlinkSync(outside(), file("lists/talkgroups"));
  await expect(editor.uploadList("talkgroups", "a.csv", "9,Local")).rejects.toThrow(/is a link/);
  expect(readdirSync(outside())).toEqual([]);
});

test("the channel at a tuner's centre stays when another is added", async () => {
  const { source } = await silentTuner("roof");
  const file = JSON.stringify({ server: { edit: true }, sources: [{ ...source, channels: undefined }] }, null, 2);
  const { editor, yaml } = await runInFolder({ "dibit.yaml": file });
  await editor.change({ type: "add-channel", source: "roof", frequency: "439.05M" });
  expect(JSON.parse(yaml()).sources[0].channels).toEqual([
    { name: "roof", frequency: "439 MHz" },
    { frequency: "439.05 MHz" },
  ]);
});

test("a file is replaced whole, with its permissions and its link, unless the last check fails", () => {
  const file = scratch({ "dibit.yaml": "old" });
  chmodSync(file("dibit.yaml"), 0o640);
  renameSync(file("dibit.yaml"), file("real.yaml"));
  symlinkSync("real.yaml", file("dibit.yaml"));
  const read = () => readFileSync(file("dibit.yaml"), "utf8");
  expect(() => writeConfigFile(file("dibit.yaml"), Buffer.from("new"), () => expect.fail())).toThrow();
  writeConfigFile(file("dibit.yaml"), Buffer.from("new"), () => expect(read()).toBe("old"));
  expect([read(), statSync(file("real.yaml")).mode & 0o777]).toEqual(["new", 0o640]);
  expect(lstatSync(file("dibit.yaml")).isSymbolicLink()).toBe(true);
  expect(readdirSync(file())).toEqual(["dibit.yaml", "real.yaml"]);
});
