import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { parseDmrd } from "../../src/dmr/network/dmrd.js";
import { connectedConsole, hasBrowser } from "../support/browser.js";
import { hasHeader } from "../support/build-stand-in.js";
import { connect, dibit, jsonLines, scratch, serve, until } from "../support/cli.js";
import { cf32, twoCalls } from "../support/iq-recordings.js";
import { PASSWORD, startMaster } from "../support/master.js";
import { callDatagrams } from "../support/networks.js";
import { api } from "../support/service.js";
import { frames } from "../support/stations.js";
import { AGAIN_IF_LATE, noise, startOnTuner } from "../support/transmitter.js";

const SOURCE = {
  type: "file",
  path: "air_48k.cf32",
  center: "439 MHz",
  channels: [{ name: "town", frequency: "439 MHz" }],
};
const ID = 234567801;
const peer = (port: number, more = {}) => ({
  ...{ type: "homebrew", name: "club", channel: "town", host: "127.0.0.1", port },
  ...{ password: PASSWORD, id: ID, callsign: "n0call", ...more },
});

function files(networks: object[], more = {}) {
  const config = { server: { port: 0 }, sources: [SOURCE], networks, ...more };
  return scratch({ "dibit.yaml": JSON.stringify(config), "air_48k.cf32": cf32(twoCalls()) });
}

async function start(networks: object[], more = {}) {
  const path = files(networks, more);
  const daemon = await serve(["run", path("dibit.yaml")]);
  return { ...daemon, ...api(daemon.url), path, client: await connect(`${daemon.url}?since=0`) };
}

async function udpSocket() {
  const socket = createSocket("udp4");
  await once(socket.bind(0, "127.0.0.1"), "listening");
  return socket;
}

test("a recording's calls reach two masters by their rules, no faster than they allow, and then comes a goodbye", async () => {
  const [all, second] = [await startMaster(), await startMaster()];
  const daemon = await start([
    peer(all.port),
    peer(second.port, { name: "other", rules: [{ slot: 2 }], options: "TS2=91" }),
  ]);
  await until(() => all.named("DMRD").length === 40 && second.named("DMRD").length === 20);
  const sourcesAt = (master) => new Set(master.named("DMRD").map(({ datagram }) => parseDmrd(datagram).source));
  expect([sourcesAt(all), sourcesAt(second)]).toEqual([new Set([1001, 2002]), new Set([2002])]);
  expect(second.named("DMRD").at(-1).time - second.named("RPTL")[0].time).toBeGreaterThan(19 * 40);
  expect(String(all.named("RPTC")[0].datagram.subarray(8))).toMatch(
    /^N0CALL {2}439000000000000000.* dibit \S+ +dibit_receiver +$/,
  );
  expect(String(second.named("RPTO")[0].datagram.subarray(8))).toBe("TS2=91");
  expect((await daemon.json("/v1/health")).networks).toMatchObject([
    { name: "club", state: "connected", sent: 40 },
    { name: "other", sent: 20 },
  ]);
  expect(await (await daemon.get("/v1/metrics")).text()).toContain('dibit_network_up{network="club"} 1');
  expect((await daemon.stop()).status).toBe(0);
  await until(() => all.named("RPTCL").length && second.named("RPTCL").length);
});

test("a network's call is recorded and kept, amid nonsense, and the console says where it came from", async () => {
  const master = await startMaster();
  const daemon = await start([peer(master.port)], { history: { path: "history.db" }, recordings: { path: "calls" } });
  await daemon.client.first("network.connected");
  for (const datagram of callDatagrams(frames(1))) {
    master.sendTo(ID, datagram);
    master.sendTo(ID, datagram.subarray(0, 30));
  }
  const call = await until(() => daemon.client.ofType("call.end").find(({ network }) => network));
  expect(call).toMatchObject({ network: "club", channel: "club", frequency: null, source: 2345004, bursts: 18 });
  expect(existsSync(daemon.path(`calls/${call.recording}`))).toBe(true);
  await until(async () => (await daemon.stored("calls", "channel=club"))[0]?.network === "club");
  expect((await daemon.json("/v1/health")).networks).toMatchObject([{ received: 20, dropped: 20 }]);
  if (!hasBrowser) return;
  const { text, visit } = await connectedConsole(daemon.url);
  await text("main").toContain("via club");
  await visit("Health");
  await text("main").toMatch(/club connected.*Bursts received 20/);
});

test("a refused login degrades health, holds up no call, and shows the password nowhere", async () => {
  const master = await startMaster();
  const daemon = await start([peer(master.port, { password: "hunter2", options: "PASS=hunter2" })]);
  expect(await daemon.client.first("network.refused")).toMatchObject({ name: "club", retryIn: 8 });
  await daemon.client.first("source.ended");
  expect(daemon.client.ofType("call.end")).toHaveLength(2);
  const health = await daemon.json("/v1/health");
  expect(health).toMatchObject({
    status: "degraded",
    networks: [{ state: "refused", reason: "The master refuses the password." }],
  });
  const metrics = await (await daemon.get("/v1/metrics")).text();
  expect(JSON.stringify([health, metrics, daemon.client.messages, await daemon.stop()])).not.toContain("hunter2");
});

test("a modem answers only its host, and reports when that goes silent", async () => {
  const [host, stranger, spare] = [await udpSocket(), await udpSocket(), await udpSocket()];
  onTestFinished(() => void [host.close(), stranger.close()]);
  const modemPort = spare.address().port;
  const network = { type: "mmdvm", channel: "town", modemPort, hostPort: host.address().port };
  const blocked = await dibit(["run", files([network])("dibit.yaml")]);
  expect(blocked).toMatchObject({ status: 1, stderr: expect.stringContaining("The modem cannot listen on 127.0.0.1") });
  await once(spare.close(), "close");

  const daemon = await start([network]);
  await daemon.client.first("source.ended");
  const replies = [];
  for (const socket of [host, stranger]) socket.on("message", (reply) => replies.push([socket === host, reply[2]]));
  stranger.send(Buffer.from("e00300", "hex"), modemPort, "127.0.0.1");
  const frequency = Buffer.from(Uint32Array.of(439e6).buffer).toString("hex");
  for (const hex of ["e00300", `e00c0400${frequency}${frequency}`, `e028028002${"00".repeat(35)}`, "e00301"])
    host.send(Buffer.from(hex, "hex"), modemPort, "127.0.0.1");
  expect(await daemon.client.first("network.lost")).toMatchObject({
    name: "mmdvm",
    reason: "The host has gone silent.",
  });
  expect(replies).toEqual([0x00, 0x70, 0x70, 0x01].map((type) => [true, type]));
  expect(daemon.printed.stderr).toContain(`The modem ignores 127.0.0.1:${stranger.address().port}`);
});

test.skipIf(!hasHeader("hackrf"))("a HackRF hotspot transmits what its rules admit", AGAIN_IF_LATE, async () => {
  const master = await startMaster();
  const networks = [peer(master.port, { rules: [{ talkgroups: [9] }] })];
  const { client, onAir, daemon, keying } = await startOnTuner("hackrf", {}, undefined, "", { networks });
  await until(() => daemon.printed.stderr.includes("Network club is connected."));
  for (const destination of [91, 9])
    for (const datagram of callDatagrams(frames(0.7), { destination })) master.sendTo(ID, datagram);
  expect(await client.first("transmit.sent")).toMatchObject({ kind: "network", source: 2345004, reason: "complete" });
  await until(() => keying().at(-1)?.endsWith("unkeyed"));
  expect(await onAir("call.end")).toMatchObject([{ destination: 9, colourCode: 7, bursts: 12, reason: "terminator" }]);
  expect(master.named("DMRD")).toEqual([]);
});

test("a hotspot says why a call is not passed on, and ends a relayed over when it is stopped", async () => {
  const master = await startMaster();
  const networks = [peer(master.port, { rules: [{ talkgroups: [9] }] })];
  const station = { channel: "town", id: 9000, colourCode: 5, file: "sent.cf32" };
  const transmit = { enabled: true, frequencies: ["439 MHz"], stations: [station] };
  const sources = [{ ...SOURCE, path: "-", format: "cf32", rate: "48k" }];
  const path = files(networks, { server: { port: 0, token: "t" }, sources, transmit });
  expect((await dibit(["check", path("dibit.yaml")])).stdout).toMatch(/Station town writes to .*direct mode, id 9000/);
  const { url, child, printed, stop } = await serve(["run", path("dibit.yaml")]);
  const client = await connect(`${url}?token=t&since=0`);
  // The station's time passes only as samples come.
  const listenUntil = (type: string) =>
    until(() => {
      if (!child.stdin.writableNeedDrain) child.stdin.write(cf32(noise(480)));
      return client.ofType(type).length;
    });
  child.stdin.write(cf32(twoCalls()));
  await Promise.all([listenUntil("channel.lost"), client.first("network.connected")]);
  for (const call of [{ destination: 91 }, { destination: 92 }, { slot: 1 }])
    master.sendTo(ID, callDatagrams(frames(0.36), call)[0]);
  for (const datagram of callDatagrams(frames(6)).slice(0, -1)) master.sendTo(ID, datagram);
  await listenUntil("transmit.granted");
  await stop();
  expect(client.messages.filter(({ kind }) => kind === "network")).toMatchObject([
    { type: "transmit.granted" },
    { type: "transmit.failed", reason: "stopped", source: 2345004, final: true },
  ]);
  expect(jsonLines(printed.stderr).flatMap(({ level, msg }) => (level === "warn" ? msg : []))).toEqual([
    expect.stringMatching(/^Network club: Calls with colour code \d+ are not passed on. .* colour code 5\.$/),
    expect.stringContaining("No rule lets talkgroup 91 in slot 2 go to the air."),
    expect.stringContaining("Slot 1 is not transmitted"),
  ]);
});

test("dibit check says whether a network is transmitted", async () => {
  const { stdout } = await dibit(["check", "config/hotspot.yaml"]);
  expect(stdout).toContain("Transmitting is off, as transmit.enabled is not true.");
  expect(stdout).toContain("club: homebrew, linked to hotspot; its traffic is not transmitted");
});

test("dibit check names each error between the keys", async () => {
  const networks = [
    peer(1, { channel: "twon", rules: [{ talkgroups: ["9-1"] }] }),
    peer(1, { name: "town" }),
    { type: "mmdvm", channel: "town" },
    peer(2, { name: "port", host: "example.org:62031" }),
  ];
  const { status, stderr } = await dibit(["check", files(networks)("dibit.yaml")]);
  expect(status).toBe(1);
  for (const message of [
    /\[0\].channel: No source lists a channel "twon".*town/,
    /\[0\].rules\[0\].talkgroups\[0\]: Write a talkgroup as 91/,
    /\[1\].name: Another network or a channel/,
    /\[1\].id: .*evict/,
    /\[2\].channel: An MMDVMHost has its channel to itself/,
    /\[3\].host: .*The port has a key/,
  ])
    expect(stderr).toMatch(message);
  expect(stderr).not.toContain(PASSWORD);
});
