import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, onTestFinished } from "vitest";
import { endpointOf } from "../../src/client/address.js";
import { DibitClient } from "../../src/index.js";
import { serve, until } from "../support/cli.js";
import { startEventServer } from "../support/event-server.js";
import { callStart, many, message } from "../support/events.js";

function listen(address, options) {
  const client = new DibitClient(address, options);
  onTestFinished(() => client.close());
  const received = { event: [], gap: [], status: [], audio: [] };
  for (const topic of Object.keys(received)) client.on(topic, (value) => received[topic].push(value));
  const texts = async (count) => {
    await until(() => received.event.length >= count);
    return received.event.map(({ text }) => text);
  };
  return { client, received, texts };
}

/**
 * A TCP proxy between client and server. `cut` closes its connections; `freeze` stops forwarding. The server's messages
 * are gathered for `gatherMs`, and arrive together.
 */
async function startProxy(url, gatherMs = 0) {
  const sockets = [];
  const proxy = createServer((downstream) => {
    const upstream = connect(Number(new URL(url).port), "127.0.0.1");
    const gather = () => {
      downstream.cork();
      setTimeout(() => downstream.uncork(), gatherMs);
    };
    if (gatherMs) upstream.on("data", gather);
    downstream.pipe(upstream).pipe(downstream);
    sockets.push(...[downstream, upstream].map((socket) => socket.on("error", () => {})));
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const cut = () => sockets.splice(0).map((socket) => socket.destroy());
  onTestFinished(() => void [proxy.close(), cut()]);
  return { address: `127.0.0.1:${proxy.address().port}`, cut, freeze: () => sockets.map((socket) => socket.unpipe()) };
}

const publishTexts = (bus, ...texts) => bus.publish(texts.map((text) => message({ text })));

describe("an address", () => {
  it.each([
    ["pi.local", "http://pi.local:8480/v1/events"],
    ["pi.local:80", "http://pi.local/v1/events"],
    ["[::1]", "http://[::1]:8480/v1/events"],
    ["https://example.org/radio/", "https://example.org/radio/v1/events"],
    ["wss://example.org/v1/events?token=secret", "https://example.org/v1/events"],
  ])("%s is %s", (address, url) => expect(endpointOf(address).url.href).toBe(url));

  it.each(["", "ftp://pi", "pi:port"])("%j is refused", (address) => {
    expect(() => endpointOf(address)).toThrow(/HOST:PORT/);
  });
});

describe("the client", () => {
  it("delivers only new events that match its filters", async () => {
    const { bus, url } = await startEventServer();
    publishTexts(bus, "old");
    const { client, texts } = listen(url, { destination: [2002] });
    await client.ready();
    bus.publish([callStart()]);
    publishTexts(bus, "new");
    expect(await texts(1)).toEqual(["new"]);
  });

  it("takes the token, filters and since from a URL", async () => {
    const { bus, url } = await startEventServer({ settings: { token: "schlüssel" } });
    bus.publish([callStart()]);
    publishTexts(bus, "old");
    expect(await listen(`${url}?token=schlüssel&events=message&since=0`).texts(1)).toEqual(["old"]);
  });

  it("gives the whole replay to a loop that begins after ready()", async () => {
    const { bus, url } = await startEventServer();
    publishTexts(bus, "a", "b");
    const { client } = listen((await startProxy(url, 50)).address, { since: 0 });
    await client.ready();
    publishTexts(bus, "c");
    expect((await client[Symbol.asyncIterator]().next()).value).toMatchObject({ text: "a" });
  });

  it("refuses to transmit samples that are not 16-bit", async () => {
    const { client } = listen((await startEventServer()).url);
    for (const samples of [new Float32Array(160), [1, 2], "hello.wav"])
      await expect(client.transmit({ kind: "voice", destination: 9, samples })).rejects.toThrow("Give an Int16Array");
  });

  it("neither loses nor duplicates events across repeated disconnections", async () => {
    const { bus, url } = await startEventServer();
    const { address, cut } = await startProxy(url);
    const { client, received, texts } = listen(address);
    await client.ready();
    const sent = many(200, String);
    for (const [n, text] of sent.entries()) {
      publishTexts(bus, text);
      if (n % 70 === 10) await client.ready().then(cut);
      await sleep(3);
    }
    expect(await texts(sent.length)).toEqual(sent);
    expect(received.gap).toEqual([]);
    expect(received.status.map(({ state }) => state)).toContain("reconnecting");
  });

  it("times out a dead connection, but keeps an idle one", async () => {
    const { bus, url } = await startEventServer();
    const { address, freeze } = await startProxy(url);
    const { client, received, texts } = listen(address, { timeout: 1.5 });
    await client.ready();
    await sleep(2000);
    expect(received.status).toEqual([{ state: "connected" }]);
    freeze();
    publishTexts(bus, "meanwhile");
    expect(await texts(1)).toEqual(["meanwhile"]);
    expect(received.status[1].error.message).toMatch(/does not answer/);
  });

  it("replays a restarted daemon from the start, even if its seq has passed the cursor", async () => {
    const first = await startEventServer();
    const { client, received, texts } = listen(first.url);
    await client.ready();
    publishTexts(first.bus, "a");
    await texts(1);
    await first.server.stop();
    const second = await startEventServer({ settings: { port: Number(new URL(first.url).port) } });
    publishTexts(second.bus, "b", "c");
    expect(await texts(3)).toEqual(["a", "b", "c"]);
    expect(received.gap).toEqual([{ type: "gap", reason: "restarted", after: 1 }]);
  });

  it("skips missed events when resume is false", async () => {
    const { bus, url } = await startEventServer();
    const { address, cut } = await startProxy(url);
    const { client, received, texts } = listen(address, { resume: false });
    await client.ready().then(cut);
    publishTexts(bus, "missed");
    await until(() => received.status.length === 3);
    publishTexts(bus, "present");
    expect(await texts(1)).toEqual(["present"]);
  });

  it("reports a gap for events that the daemon no longer retains", async () => {
    const { bus, url } = await startEventServer({ limits: { retained: 2 } });
    publishTexts(bus, "a", "b", "c");
    const { received, texts } = listen(url, { since: 0 });
    expect(await texts(2)).toEqual(["b", "c"]);
    expect(received.gap).toEqual([{ type: "gap", reason: "dropped", after: 0, through: 1 }]);
  });

  it("keeps the last filters that were accepted, across connections", async () => {
    const { bus, url } = await startEventServer();
    const { address, cut } = await startProxy(url);
    const { client, texts } = listen(address);
    await client.subscribe({ events: ["message"] });
    await expect(client.subscribe({ slot: [3] })).rejects.toMatchObject({ code: "bad-filter" });
    cut();
    bus.publish([callStart()]);
    publishTexts(bus, "kept");
    expect(await texts(1)).toEqual(["kept"]);
  });

  it("resolves a request with its reply, and queues none while disconnected", async () => {
    const { client } = listen((await startEventServer()).url);
    await expect(client.request({ type: "subscribe" })).rejects.toMatchObject({ code: "disconnected" });
    await client.ready();
    expect(await client.request({ type: "subscribe" })).toMatchObject({ type: "ok" });
    await expect(client.request({ type: "dance" })).rejects.toMatchObject({ code: "unknown-request" });
  });

  it.each([
    ["unauthorized", "", { token: "wrong" }],
    ["not-found", "/elsewhere", { token: "secret" }],
    ["bad-filter", "", { token: "secret", events: ["cal.*"] }],
  ])("does not retry after a fatal error: %s", async (code, path, options) => {
    const { server } = await startEventServer({ settings: { token: "secret" } });
    const { client } = listen(server.address + path, options);
    await expect(client[Symbol.asyncIterator]().next()).rejects.toMatchObject({ code });
    await expect(client.ready()).rejects.toMatchObject({ code });
  });

  it("bounds the backlog of a slow loop without losing events, and closes when the loop exits", async () => {
    const { bus, url } = await startEventServer({ limits: { retained: 30_000 } });
    bus.publish(many(25_000, () => message()));
    const { client, received } = listen(url, { since: 0 });
    let count = 0;
    for await (const { seq } of client) {
      if (seq !== ++count || count === 25_000) break;
      if (count > 1) continue;
      await until(() => received.event.length > 10_000);
      await client.request({ type: "subscribe" });
      await sleep(300);
      expect(received.event.length).toBeLessThanOrEqual(20_000);
    }
    expect(count).toBe(25_000);
    expect(client.status).toEqual({ state: "closed" });
  });

  it("receives the demo's audio", async () => {
    const { url } = await serve(["demo", "--port", 0]);
    const { received } = listen(url, { events: ["audio"] });
    const loud = await until(() => received.audio.find(({ samples }) => Math.max(...samples) > 1000));
    expect(loud).toMatchObject({ type: "audio", group: true, callId: expect.any(String) });
    expect(loud.samples.length % 480).toBe(0);
  });
});
