import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { connectAsync } from "mqtt";
import { pino } from "pino";
import { describe, expect, onTestFinished, test } from "vitest";
import { MqttOutput } from "../../../src/outputs/mqtt/mqtt.js";
import { scratch, serve, until } from "../../support/cli.js";
import { callEnd, many, message } from "../../support/events.js";
import { cf32, twoCalls } from "../../support/iq-recordings.js";
import { freePort, localServer } from "../../support/servers.js";
import { service } from "../../support/service.js";
import { hasTool, toolPath } from "../../support/tools.js";

const LOGIN = { username: "dibit", password: "007" };

async function mosquitto() {
  const [file, port] = [scratch(), await freePort()];
  execFileSync(toolPath("mosquitto_passwd"), ["-b", "-c", file("users"), LOGIN.username, LOGIN.password]);
  const lines = [`listener ${port} 127.0.0.1`, `password_file ${file("users")}`, `user ${userInfo().username}`];
  writeFileSync(file("conf"), [...lines, "persistence true", `persistence_location ${file()}/`, ""].join("\n"));
  const broker = localServer("mosquitto", ["-c", file("conf")], /running/);
  await broker.start();
  const url = `mqtt://127.0.0.1:${port}`;
  const subscriber = await connectAsync(url, { ...LOGIN, clientId: "test", clean: false, reconnectPeriod: 100 });
  onTestFinished(() => subscriber.endAsync(true));
  const heard = [];
  subscriber.on("error", () => {}).on("message", (topic, payload) => heard.push({ topic, text: String(payload) }));
  await subscriber.subscribeAsync("#", { qos: 1 });
  const on = (topic) => heard.filter((it) => it.topic === topic).map(({ text }) => text);
  return { ...broker, url, heard, on };
}

const publishing = (settings) =>
  service({ links: ({ log }) => [new MqttOutput({ ...LOGIN, topic: "dibit", ...settings }, log)] });

describe.skipIf(!hasTool("mosquitto"))("with mosquitto", () => {
  test("dibit run publishes the listed events, and its will tells when it is killed", async () => {
    const { url, heard, on } = await mosquitto();
    const file = scratch({
      "a.cf32": cf32(twoCalls()),
      "dibit.yaml": `server: { port: 0 }
sources: [{ name: tape, type: file, path: a.cf32, rate: 48k }]
mqtt: { url: "${url}", username: dibit, password: 007, topic: home/radio, events: [call.end, source.ended] }`,
    });
    const daemon = await serve(["run", file("dibit.yaml")]);
    await until(() => on("home/radio/tape/source/ended").length);
    expect(on("home/radio/tape/call/end").map((text) => JSON.parse(text).source)).toEqual([1001, 2002]);
    await daemon.stop("SIGKILL");
    await until(() => heard.length === 5);
    expect(on("home/radio/status")).toEqual(["online", "offline"]);
  });

  test("names cannot add levels or wildcards, and text from the air stays in the payload", async () => {
    const { url, heard, on } = await mosquitto();
    const { bus, stop } = await publishing({ url });
    await until(() => heard.length);
    bus.publish([callEnd({ channel: "a/b+#\0\uffff", alias: "x/#" })]);
    await stop();
    await until(() => heard.length === 3);
    expect(JSON.parse(on("dibit/a%2Fb%2B%23%00%EF%BF%BF/call/end")[0]).alias).toBe("x/#");
    expect(on("dibit/status")).toEqual(["online", "offline"]);
  });

  test("what comes while the broker is away is delivered in order when it is back", async () => {
    const broker = await mosquitto();
    const { bus, output } = await publishing({ url: broker.url });
    await until(() => broker.heard.length);
    await broker.stop();
    await until(async () => (await output("mqtt")).state === "down");
    bus.publish(many(300, () => message()));
    expect(await output("mqtt")).toMatchObject({ queued: 300, dropped: 0 });
    await broker.start();
    await until(() => broker.on("dibit/town/message").length === 300);
    expect(broker.on("dibit/town/message").map((text) => JSON.parse(text).seq)).toEqual(many(300, (n) => n + 1));
  });

  test("the waits grow while the broker is away, and start again once it has been back", async () => {
    const broker = await mosquitto();
    const mqtt = new MqttOutput({ ...LOGIN, topic: "dibit", url: broker.url }, pino({ level: "silent" }));
    await service({ links: () => [mqtt] });
    await until(() => broker.heard.length);
    const waits = [];
    mqtt.client.on("close", () => waits.push(mqtt.client.options.reconnectPeriod));
    await broker.stop();
    await until(() => waits.length >= 2);
    expect(waits.slice(0, 2)).toEqual([500, 1000]);
    await broker.start();
    await until(() => mqtt.link.isUp);
    expect(mqtt.client.options.reconnectPeriod).toBe(500);
  });

  test("a wrong password is named, and the queue stays bounded", async () => {
    const { bus, output } = await publishing({ url: (await mosquitto()).url, password: "wrong" });
    await until(async () => (await output("mqtt")).state === "down");
    bus.publish(many(10_050, () => message()));
    expect(await output("mqtt")).toMatchObject({
      reason: expect.stringMatching(/not authorized/i),
      queued: 10_000,
      dropped: 50,
    });
  });
});
