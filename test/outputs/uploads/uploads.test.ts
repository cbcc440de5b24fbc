import { mkdirSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Store } from "../../../dist/history/store.js";
import { wavHeader } from "../../../src/audio/recordings/wav.js";
import { Broadcastify, readReply } from "../../../src/outputs/broadcastify/broadcastify.js";
import { checkReply, OpenMhz } from "../../../src/outputs/openmhz/openmhz.js";
import { RdioScanner } from "../../../src/outputs/rdio-scanner/rdio-scanner.js";
import { UploadQueue } from "../../../src/outputs/uploads/queue.js";
import { scratch, serve, until } from "../../support/cli.js";
import { callEnd, callStart } from "../../support/events.js";
import { decodeAudio, hasFfmpeg } from "../../support/ffmpeg.js";
import { cf32, twoCalls } from "../../support/iq-recordings.js";
import { httpServer } from "../../support/loopback.js";
import { service } from "../../support/service.js";

const KEY = "s3cret/key";
const LONG_AGO = Date.UTC(2025, 5, 1, 12);

/** All three services, answering as their own or their clients' sources say. `replies` are given first. */
async function standIn() {
  const got = { rdio: [], openMhz: [], announced: [], put: [], replies: [], putReplies: [] };
  const url = await httpServer(({ method, url: path, headers, body, form }) => {
    if (method === "PUT") return got.putReplies.shift() ?? (got.put.push({ path, headers, body }) && [200, ""]);
    if (got.replies.length) return got.replies.shift();
    if (path === "/api/call-upload") return got.rdio.push(form) && [200, "Call imported successfully."];
    if (path === "/call-upload") return [200, `0 ${url}/audio/${got.announced.push(form)}?signature=x`];
    if (path !== "/town/upload") return [500, "ShortName does not exist"];
    if (form.api_key !== KEY) return [500, `API Keys do not match! ${form.api_key}`];
    if (!/\.(m4a|mp3)$/.test(form.call.name)) return [500, "invalid filename"];
    return got.openMhz.push(form) && [200, ""];
  });
  const settings = {
    rdioScanner: { url, key: KEY, system: 5 },
    openMhz: { url, key: KEY, shortName: "town" },
    broadcastify: { url: `${url}/call-upload`, key: KEY, system: 7 },
  };
  return { ...got, settings };
}

async function uploading(file, callService, selection = {}) {
  const links = ({ history, log }) => [new UploadQueue(callService, selection, { history, recordings: file(), log })];
  const running = await service({ history: { path: file("h.db") }, links });
  const health = () => running.output(callService.name);
  return { ...running, health, drained: () => until(async () => (await health()).queued === 0) };
}

function recorded(file, name, fields = {}) {
  const recording = `2025-06-01/120000Z_${name.replace(".", "_abcdef.")}`;
  mkdirSync(file("2025-06-01"), { recursive: true });
  writeFileSync(file(recording), Buffer.concat([wavHeader(800), Buffer.alloc(1600)]));
  return callEnd({ recording, ...fields });
}

describe.skipIf(!hasFfmpeg)("OpenMHz and Broadcastify Calls", () => {
  test.for([
    ["wav", "audio/wav"],
    ["mp3", "audio/mpeg"],
    ["opus", "audio/ogg"],
  ])("calls recorded as %s reach all three services", async ([format, type]) => {
    const { settings, rdio, openMhz, announced, put } = await standIn();
    const sources = [{ type: "file", path: "air.cf32", rate: "48k", center: 439412500 }];
    const config = { server: { port: 0 }, history: { path: "h.db" }, recordings: { path: "calls", format }, sources };
    const file = scratch({ "air.cf32": cf32(twoCalls()), "dibit.yaml": JSON.stringify({ ...config, ...settings }) });
    await serve(["run", file("dibit.yaml")]);
    await until(() => [rdio, openMhz, put].every(({ length }) => length === 2));

    expect(rdio[0]).toMatchObject({ audioType: type, audioName: expect.stringMatching(`\\.${format}$`) });
    expect(openMhz[0]).toMatchObject({ talkgroup_num: "91", freq: "439412500", call_length: "1", emergency: "0" });
    expect(JSON.parse(openMhz[0].source_list)).toEqual([{ pos: 0, src: 1001, tag: "" }]);
    expect(announced[0]).toMatchObject({ apiKey: KEY, systemId: "7", callDuration: "1.08" });
    if (format === "mp3") expect(announced[0]).toMatchObject({ tg: "91", src: "1001", freq: "439.4125", enc: "mp3" });
    else expect(JSON.parse(await announced[0].metadata.text())).toMatchObject({ talkgroup: 91, freq: 439412500 });
    expect(put[0].headers).toMatchObject({
      "content-type": format === "mp3" ? "audio/mpeg" : "audio/aac",
      "content-length": String(put[0].body.length),
    });
    expect(put[0].body).toEqual(Buffer.from(await openMhz[0].call.arrayBuffer()));
    expect(Math.abs(decodeAudio(put[0].body).length / 8000 - 1.08)).toBeLessThan(0.2);
  });

  test("a network's call reaches all but Broadcastify, which gets the air's copy even if that is worse", async () => {
    const [{ settings, rdio, openMhz, announced }, file] = [await standIn(), scratch()];
    const linked = { network: "club", channel: "club", frequency: null, snr: null, frequencyError: null };
    const calls = [
      recorded(file, "a.mp3", { ...linked, callId: "club-1", source: 1 }),
      recorded(file, "b.mp3", { ...linked, callId: "club-2", source: 2, bursts: 48 }),
      recorded(file, "c.mp3", { callId: "roof-1", source: 2, bursts: 40 }),
    ];
    const services = [
      new RdioScanner(settings.rdioScanner),
      new OpenMhz(settings.openMhz),
      new Broadcastify(settings.broadcastify),
    ];
    const links = ({ history, log }) =>
      services.map((each) => new UploadQueue(each, {}, { history, recordings: file(), log }));
    const { bus, output } = await service({ history: { path: file("h.db") }, links });
    bus.publish(calls, LONG_AGO);
    for (const { name } of services) await until(async () => (await output(name)).queued === 0);
    expect(rdio.map(({ source, frequency }) => [source, frequency])).toEqual([
      ["1", undefined],
      ["2", undefined],
    ]);
    expect(openMhz.map(({ freq }) => freq)).toEqual(["0", "0"]);
    expect(announced).toMatchObject([{ src: "2", freq: "439.4125" }]);
    expect(await output("broadcastify")).toMatchObject({ dropped: 0 });
  });

  test("OpenMHz: a wrong key holds the queue and stays secret; a refused or damaged call is skipped", async () => {
    const [{ settings, openMhz, replies }, file] = [await standIn(), scratch()];
    const refused = await uploading(file, new OpenMhz({ ...settings.openMhz, key: "wr0ng" }));
    const calls = ["a.m4a", "b.wav", "c.m4a"].map((name) => recorded(file, name));
    writeFileSync(file(calls[1].recording), "not audio at all");
    refused.bus.publish(calls, LONG_AGO);
    await until(async () => (await refused.health()).reason);
    expect(await refused.health()).toMatchObject({ queued: 3, reason: expect.stringMatching(/do not match! \*\*\*$/) });
    await refused.stop();
    expect(refused.logged.join()).not.toContain("wr0ng");

    replies.push([500, "Talkgroup does not exist, skipping."]);
    const mended = await uploading(file, new OpenMhz(settings.openMhz));
    await mended.drained();
    expect(await mended.health()).toMatchObject({ state: "up", dropped: 2 });
    expect(openMhz.map(({ call }) => call.name)).toEqual(["120000Z_c_abcdef.m4a"]);
  });

  test("Broadcastify: reads refusals from the body, and retries the audio without announcing it again", async () => {
    const [{ settings, announced, put, replies, putReplies }, file] = [await standIn(), scratch()];
    replies.push([200, "1 SKIPPED---ALREADY-RECEIVED"], [200, "1 REJECTED-CALL"], [200, "100 NO-API-KEY-SPECIFIED"]);
    putReplies.push([503, ""]);
    const { bus, drained, health, logged } = await uploading(file, new Broadcastify(settings.broadcastify));
    bus.publish(
      [1, 2, 3].map((source) => recorded(file, `${source}.mp3`, { source })),
      LONG_AGO,
    );
    await drained();
    expect([announced.map(({ src }) => src), put.length]).toEqual([["3"], 1]);
    expect(await health()).toMatchObject({ state: "up", dropped: 1 });
    expect(logged.join()).toMatch(/REJECTED.*NO-API-KEY.*503/);
    expect(logged.join()).not.toContain("signature");
  });
});

describe("a call that is heard on two channels", () => {
  async function setUp() {
    const [{ settings, rdio }, file] = [await standIn(), scratch()];
    const sent = () => rdio.map(({ audioName }) => audioName.split("_")[1]);
    const heard = (name, fields) => recorded(file, `${name}.wav`, { channel: name, callId: `${name}-1`, ...fields });
    return { start: () => uploading(file, new RdioScanner(settings.rdioScanner)), sent, heard };
  }

  test("is sent once, as its best copy, while other calls are all sent", async () => {
    const { start, sent, heard } = await setUp();
    const { bus, drained } = await start();
    const others = [
      heard("talker", { source: 1002 }),
      heard("group", { destination: 9 }),
      heard("later", { streamTime: 9 }),
    ];
    bus.publish([heard("weak", { snr: 5 }), heard("strong", { streamTime: 1.9 }), ...others], LONG_AGO);
    await drained();
    expect(sent()).toEqual(["strong", "talker", "group", "later"]);
  });

  test("waits for the whole copy when the other has faded, and sends no fragment", async () => {
    const { start, sent, heard } = await setUp();
    const { bus, drained, health } = await start();
    const faded = (name, fields) =>
      heard(name, { channel: "far", callId: `a-${name}`, bursts: 30, duration: 2, ...fields });
    const time = new Date(Date.now() - 5000).toISOString();
    bus.publish([
      callStart({ channel: "near", callId: "a-near" }),
      faded("first", { streamTime: 3.9, reason: "timeout", time }),
    ]);
    expect(await health()).toMatchObject({ queued: 1 });
    const whole = heard("near", { callId: "a-near", streamTime: 9, duration: 9, bursts: 150, time });
    bus.publish([faded("second", { streamTime: 7, lateEntry: true, time }), whole]);
    await drained();
    expect(sent()).toEqual(["near"]);
  });

  test("is told from the same radio's next call", async () => {
    const { start, sent, heard } = await setUp();
    const { bus, drained } = await start();
    const onBoth = (name, fields) =>
      ["in", "out"].map((channel) => heard(name, { channel, callId: `a-${name}${channel}`, ...fields }));
    bus.publish(
      [...onBoth("short", { streamTime: 0.4, duration: 0.4, bursts: 7 }), ...onBoth("next", { streamTime: 4 })],
      LONG_AGO,
    );
    await drained();
    expect(sent()).toEqual(["short", "next"]);
  });

  test("is not sent again after a restart", async () => {
    const { start, sent, heard } = await setUp();
    for (const call of [heard("input"), heard("output", { snr: 40 })]) {
      const { bus, drained, stop } = await start();
      bus.publish([call], LONG_AGO);
      await drained();
      await stop();
    }
    expect(sent()).toEqual(["input"]);
  });
});

test("a queue that the first release has stored is delivered from its position", async () => {
  const [{ settings, rdio }, file] = [await standIn(), scratch()];
  const time = new Date(LONG_AGO).toISOString();
  const calls = [1, 2, 3].map((seq) => recorded(file, `${seq}.wav`, { seq, time, source: seq }));
  const store = new Store({ path: file("h.db"), maxRecords: 10 });
  store.write(calls, { runId: "old", seq: 3, lostThrough: 0, clock: 0, closed: true, marks: { "rdio-scanner": 1 } });
  store.close();
  await (await uploading(file, new RdioScanner(settings.rdioScanner))).drained();
  expect(rdio.map(({ source }) => source)).toEqual(["2", "3"]);
});

test("an endless reply is cut short", async () => {
  const url = await httpServer((_, response) => void response.writeHead(500).write("x".repeat(100_000)));
  const file = scratch();
  const { bus, health } = await uploading(file, new RdioScanner({ url, key: KEY, system: 1 }));
  bus.publish([recorded(file, "a.wav")], LONG_AGO);
  expect(await until(async () => (await health()).reason)).toMatch(/^The server answered 500: x{200}$/);
});

test("any reply gives a result or a short, printable error without the key", () => {
  const words = fc.constantFrom("0 ", "1 ", "SKIPPED", "REJECTED", "https://a/", "http://a/", "file:///a", "\n", KEY);
  const body = fc.array(fc.oneof(words, fc.string({ unit: "binary" }))).map((parts) => parts.join(""));
  const readers = [(reply) => checkReply(reply, KEY), (reply) => readReply(reply, { url: "https://a", key: KEY })];
  fc.assert(
    fc.property(fc.constantFrom(200, 413, 500), body, fc.constantFrom(...readers), (status, body, read) => {
      let address: URL | undefined;
      try {
        address = read({ status, body });
      } catch (error) {
        expect(error).not.toBeInstanceOf(TypeError);
        expect(error.message).toMatch(/^\P{Cc}{0,1300}$/u);
        expect(error.message).not.toContain(KEY);
      }
      expect(address?.protocol ?? "https:").toBe("https:");
    }),
    { numRuns: 2000 },
  );
});
