import { jetstreamManager } from "@nats-io/jetstream";
import { connect as connectNats } from "@nats-io/transport-node";
import { pino } from "pino";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { EventBus } from "../../src/bus/bus.js";
import { SiteRelay } from "../../src/multisite/relay.js";
import { SitePublisher } from "../../src/outputs/nats/publisher.js";
import { connect, scratch, serve, until } from "../support/cli.js";
import { callEnd, callStart, many, message } from "../support/events.js";
import { cf32, twoCalls } from "../support/iq-recordings.js";
import { freePort, localServer } from "../support/servers.js";
import { api, historyAt, service } from "../support/service.js";
import { hasTool } from "../support/tools.js";

async function natsServer() {
  const port = await freePort();
  const args = ["-js", "-sd", scratch()(), "-a", "127.0.0.1", "-p", port, "--auth", "sesame"];
  const server = localServer("nats-server", args, /Server is ready/);
  await server.start();
  const settings = { url: `nats://127.0.0.1:${port}`, token: "sesame" };
  const manager = async () => {
    const connection = await connectNats({ servers: settings.url, token: settings.token, reconnect: false });
    onTestFinished(() => connection.close());
    return jetstreamManager(connection);
  };
  return { ...server, settings, manager };
}

/** Gives a function that starts the daemon, each time on the same history. */
function daemonOf(config) {
  const file = scratch({ "dibit.yaml": JSON.stringify({ server: { port: 0 }, history: { path: "h.db" }, ...config }) });
  return async () => {
    const daemon = await serve(["run", file("dibit.yaml"), "--quiet"]);
    return { ...daemon, ...api(daemon.url) };
  };
}

const hubOf = ({ settings }) => daemonOf({ sources: [{ type: "nats", ...settings }] });

const siteOf = ({ settings }, site, path = scratch()("h.db")) =>
  service({
    history: { path },
    links: ({ history, log }) => [new SitePublisher({ ...settings, stream: "dibit", site }, history, log)],
  });

const caughtUp = (site) => until(async () => (await site.output("nats")).queued === 0);

describe.skipIf(!hasTool("nats-server"))("with nats-server", () => {
  test("a server without JetStream is named, with the flag that it lacks", async () => {
    const port = await freePort();
    await localServer("nats-server", ["-a", "127.0.0.1", "-p", port], /Server is ready/).start();
    const site = await siteOf({ settings: { url: `nats://127.0.0.1:${port}` } }, "north");
    expect(await until(async () => (await site.output("nats")).reason)).toMatch(/Start it with --jetstream\.$/);
  });

  test("two receivers hear the same calls before, while and after the server is stopped; the hub has each once", async () => {
    const nats = await natsServer();
    const sources = [{ name: "town", type: "file", path: "-", format: "cf32", rate: "48k" }];
    const siteCalled = (site) => daemonOf({ sources, nats: { ...nats.settings, site } })();
    const [hub, ...sites] = await Promise.all([hubOf(nats)(), siteCalled("north"), siteCalled("south")]);
    const client = await connect(`${hub.url}?since=0`);
    await until(() => client.ofType("source.opened").length === 3);
    const transmit = async (total) => {
      for (const site of sites) site.child.stdin.write(cf32(twoCalls()));
      for (const site of sites) await until(async () => (await site.stored("calls")).length === total);
    };
    const merged = (total) =>
      until(
        async () =>
          (await hub.stored("calls")).filter(({ sites }) => sites.filter(({ snr }) => snr).length === 2).length ===
          total,
      );

    await transmit(2);
    await merged(2);
    await nats.stop();
    expect(await client.first("source.lost")).toMatchObject({ name: "nats", code: "nats-lost" });
    await transmit(4);
    await nats.start();
    await merged(4);
    await transmit(6);
    await merged(6);

    expect(await hub.stored("calls")).toHaveLength(6);
    expect([client.ofType("call.start").length, client.ofType("call.end").length]).toEqual([6, 6]);
    expect((await hub.json("/v1/channels")).channels.map(({ name }) => name).sort()).toEqual([
      "north/town",
      "south/town",
    ]);
    expect((await hub.json("/v1/health")).status).toBe("ok");
    for (const daemon of [hub, ...sites]) expect((await daemon.stop()).status).toBe(0);
  });

  test("with the server killed in the middle of a backlog, and the site restarted, the stream has each event once", async () => {
    const nats = await natsServer();
    // So short that JetStream's own dropping of repeats cannot hide any.
    await (await nats.manager()).streams.add({ name: "dibit", subjects: ["dibit.v1.*"], duplicate_window: 1e8 });
    const path = scratch()("h.db");
    const first = await siteOf(nats, "north", path);
    first.bus.publish(many(4000, () => message()));
    await until(() => first.history.positionOf("nats") > 0);
    await nats.stop("SIGKILL");
    expect(first.history.positionOf("nats")).toBeLessThan(4000);
    // As if the acknowledgements had been lost.
    first.history.savePosition("nats", 0);
    await first.stop();
    await nats.start();
    await caughtUp(await siteOf(nats, "north", path));

    const manager = await nats.manager();
    expect((await manager.streams.info("dibit")).state.messages).toBe(4000);
    const seqs = [];
    for await (const stored of await (await manager.jetstream().consumers.get("dibit")).fetch({ max_messages: 4000 })) {
      seqs.push(stored.json().seq);
    }
    expect(seqs).toEqual(many(4000, (n) => n + 1));
  });

  test("a hub that was killed goes on without doubles, past rubbish, and adds a late site to a stored call", async () => {
    const nats = await natsServer();
    const [north, south, startHub] = [await siteOf(nats, "north"), await siteOf(nats, "south"), hubOf(nats)];
    const time = "2025-06-01T12:00:00.000Z";
    north.bus.publish([callEnd({ time }), message({ time, format: "tms" })]);
    const first = await startHub();
    await until(async () => (await first.stored("messages")).length);
    const [before] = await first.stored("calls");
    await first.stop("SIGKILL");

    const stream = (await nats.manager()).jetstream();
    for (const rubbish of ["{", "null", '{"type":"call.end"}']) await stream.publish("dibit.v1.east", rubbish);
    south.bus.publish([message({ time, format: "tms" }), callEnd({ time, snr: 30 })]);
    const second = await startHub();
    await until(async () => (await second.stored("calls"))[0].sites.length === 2);
    expect(await second.stored("calls")).toMatchObject([{ seq: before.seq, type: "call.end", snr: 30 }]);
    expect(await second.stored("messages")).toHaveLength(1);
    expect(second.printed.stderr).toContain("Site east sends events");
  });

  test("a hub whose clock is set back does not wait that much longer for a site that has gone", async () => {
    const nats = await natsServer();
    const [bus, stopper, events] = [new EventBus(), new AbortController(), []];
    bus.events.subscribe((event) => events.push(event));
    const first = (type) => until(() => events.find((event) => event.type === type));
    const relay = new SiteRelay({ ...nats.settings, stream: "dibit", name: "nats" }, pino({ level: "silent" }));
    const running = relay.run(bus, async () => {}, stopper.signal);
    onTestFinished(() => {
      vi.useRealTimers();
      stopper.abort();
      return running;
    });
    await first("source.opened");
    const stream = (await nats.manager()).jetstream();
    vi.setSystemTime(Date.now());
    const report = (site, event) =>
      stream.publish(`dibit.v1.${site}`, JSON.stringify({ seq: 1, time: new Date(), ...event }));
    await report("south", callStart());
    for (const event of [callStart(), callEnd(), message({ format: "tms" })]) await report("north", event);
    await first("message");
    vi.setSystemTime(Date.now() - 3_600_000);
    expect((await first("call.end")).sites).toMatchObject([{ duration: 2.88 }, { duration: null }]);
  });

  test("a site whose seq has passed 2³² goes on where the stream stands", async () => {
    const nats = await natsServer();
    const path = historyAt(2 ** 32 - 2);
    for (const _run of [1, 2]) {
      const site = await siteOf(nats, "north", path);
      site.bus.publish(many(3, () => message()));
      await caughtUp(site);
      site.history.savePosition("nats", 0);
      await site.stop();
    }
    const { streams } = await nats.manager();
    const last = await streams.getMessage("dibit", { last_by_subj: "dibit.v1.north" });
    expect([last.seq, last.json().seq]).toEqual([6, 2 ** 32 + 4]);
  });

  test("a wrong token is named", async () => {
    const { settings } = await natsServer();
    const site = await siteOf({ settings: { ...settings, token: "wrong" } }, "north");
    expect(await until(async () => (await site.output("nats")).reason)).toMatch(
      /^Authorization Violation\. Check token/,
    );
  });
});
