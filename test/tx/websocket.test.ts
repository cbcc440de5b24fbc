import { appendFileSync, existsSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Air } from "../../src/simulator/air.js";
import { emptyFrames, repeaterSignal } from "../../src/simulator/stations.js";
import { hasHeader } from "../support/build-stand-in.js";
import { connect, decode, dibit, jsonLines, scratch, until } from "../support/cli.js";
import { frames } from "../support/stations.js";
import { AGAIN_IF_LATE, configOf, noise, RATES, startDaemon, startOnTuner, TOKEN } from "../support/transmitter.js";
import { wav } from "../support/waveforms.js";

const MESSAGE = { type: "transmit", kind: "message", destination: 2002, text: "On my way" };
const CALL = { type: "transmit", kind: "voice", destination: 91, group: true };
const tone = (samples: number) => Int16Array.from({ length: samples }, (_, n) => 8000 * Math.sin(n / 7));

describe.skipIf(!hasHeader("soapy"))("with a SoapySDR device", AGAIN_IF_LATE, () => {
  test("a client's text and speech go on the air, with an event for each stage", async () => {
    const { client, last, onAir, tuner, keying } = await startOnTuner("soapy", { gain: 20, antenna: "LNAW" });
    expect(client.messages[0].stations).toMatchObject([
      { name: "town", frequency: 433_450_000, mode: "direct", id: 1001 },
    ]);
    expect(keying()).toEqual([]);
    const text = await client.request(MESSAGE);
    const call = await client.request({ ...CALL, stream: true, alias: "Desk" });
    for (let n = 0; n < 4; n++) client.socket.send(tone(2880));
    expect(await client.request({ type: "unkey" })).toMatchObject({ type: "ok" });
    await last(call.transmissionId);

    const common = { station: "town", channel: "town", source: 1001, destination: 2002, kind: "message" };
    expect(
      client.messages.filter(({ seq, transmissionId }) => seq && transmissionId === text.transmissionId),
    ).toMatchObject([
      { type: "transmit.queued", final: false, ...common },
      { type: "transmit.granted", attempt: 1 },
      { type: "transmit.sent", reason: "complete", final: true },
    ]);
    expect(await onAir("message,call.end")).toMatchObject([
      { text: "On my way", source: 1001, colourCode: 7 },
      { destination: 91, alias: "Desk", bursts: 24, reason: "terminator" },
    ]);
    expect(tuner.log()).toEqual(expect.arrayContaining(["transmit on 433450000", "gain 20", "antenna LNAW"]));
    // The carrier is down between all bursts: six of text, and two headers and a terminator beside the voice.
    expect(keying()).toEqual(
      Array(6 + 27)
        .fill(["keyed", "unkeyed"])
        .flat(),
    );
  });

  test("through a repeater, bursts are timestamped to within a symbol of the outbound slots", async () => {
    // A whole number of TDMA frames, because the stand-in plays its samples in a loop.
    const air = new Air(RATES.soapy).add({
      runs: repeaterSignal(7, emptyFrames(24), []),
      snr: 30,
      frequency: 50_000,
      start: -0.1131,
    });
    const station = { mode: "repeater", slot: 2, frequency: "438.45 MHz" };
    const { client, last, onAir, tuner } = await startOnTuner("soapy", station, air.render(1.2 * RATES.soapy));
    await last((await client.request(MESSAGE)).transmissionId);
    const slotEnd = -0.1131 + 0.06;
    const bursts = await onAir("burst");
    expect(bursts).toHaveLength(6);
    for (const { streamTime } of bursts)
      expect(Math.abs(((streamTime - slotEnd + 0.03) % 0.06) - 0.03)).toBeLessThan(1 / 4800);
    expect(tuner.log()).toContain("transmit on 438450000");
  });

  test("a client that disconnects is unkeyed, and its other requests are dropped", async () => {
    const { client, join, last, onAir } = await startOnTuner("soapy");
    const talker = await join();
    const [call, text] = [await talker.request({ ...CALL, frames: frames(40) }), await talker.request(MESSAGE)];
    await client.first("transmit.granted");
    talker.socket.terminate();
    expect(await last(call.transmissionId)).toMatchObject({ type: "transmit.sent", reason: "cancelled" });
    expect(await last(text.transmissionId)).toMatchObject({ type: "transmit.denied", reason: "cancelled" });
    expect((await onAir("burst")).at(-1)).toMatchObject({ dataType: 2 });
  });

  test("a shutdown takes a continuous carrier down", async () => {
    const { client, daemon, tuner, keying } = await startOnTuner("soapy", { mode: "continuous" });
    await client.request({ ...CALL, frames: frames(40) });
    await until(() => keying().length);
    expect((await daemon.stop()).status).toBe(0);
    expect(
      tuner
        .log()
        .filter((line) => /keyed|off|close/.test(line))
        .slice(-3),
    ).toEqual(["unkeyed", "transmit off", "close"]);
    expect(client.ofType("transmit.failed")).toMatchObject([{ reason: "stopped", final: true }]);
  });

  test("disabling transmit and reloading takes the carrier down", async () => {
    const { client, daemon, path, last, keying } = await startOnTuner("soapy", { mode: "continuous" });
    const { transmissionId } = await client.request({ ...CALL, frames: frames(40) });
    await until(() => keying().length);
    writeFileSync(
      path("dibit.yaml"),
      JSON.stringify(configOf({ type: "soapy", rate: RATES.soapy }, {}, { enabled: false })),
    );
    daemon.child.kill("SIGHUP");
    expect(await last(transmissionId)).toMatchObject({ type: "transmit.failed", reason: "stopped" });
    expect(keying().at(-1)).toBe("unkeyed");
    expect(await client.request(MESSAGE)).toMatchObject({ code: "transmit-off" });
  });

  test("a device error ends the transmission, which is not resent after the device reopens", async () => {
    const { client, last, tuner, keying } = await startOnTuner("soapy");
    const { transmissionId } = await client.request({ ...CALL, frames: frames(40) });
    await until(() => keying().length);
    tuner.set("transmit-fails");
    expect(await last(transmissionId)).toMatchObject({ type: "transmit.failed", reason: "stopped" });
    tuner.clear("transmit-fails");
    const before = keying().length;
    await until(() => client.ofType("source.opened").length > 1);
    await last((await client.request(MESSAGE)).transmissionId);
    expect(keying().length - before).toBe(2 * 6);
  });

  test.each([
    ["plain", "has no timestamps"],
    ["half-duplex", "is half duplex"],
    ["receiver", "only receives"],
    ["mistuned", "refused to transmit on 433450000 Hz (it chose 300000000)"],
  ])("a device that is %s is refused, with the reason", async (condition, reason) => {
    const { client, keying } = await startOnTuner("soapy", {}, undefined, condition);
    expect((await client.first("source.lost")).reason).toContain(reason);
    expect(await client.request(MESSAGE)).toMatchObject({ code: "station-down" });
    expect(keying()).toEqual([]);
  });

  test("bad requests are answered with their cause, and key nothing", async () => {
    const { client, keying, daemon } = await startOnTuner("soapy");
    for (const [request, code, message] of [
      [{ ...MESSAGE, txt: "x" }, "bad-request", 'Did you mean "text"'],
      [{ ...MESSAGE, frequency: 145_500_000 }, "bad-request", "frequency"],
      [{ ...MESSAGE, destination: 2 ** 24 }, "bad-request", "destination"],
      [{ ...CALL, audio: "hello.wav" }, "bad-request", "reads no file"],
      [{ ...MESSAGE, format: "hytera", text: "x".repeat(2000) }, "does-not-fit", "cannot be sent"],
      [{ ...MESSAGE, station: "twon" }, "unknown-station", '"town"'],
      [{ type: "unkey" }, "no-stream", "First send"],
      [{ type: "cancel", transmissionId: "none" }, "unknown-transmission", "transmissionId"],
    ] as const) {
      expect(await client.request(request)).toMatchObject({
        type: "error",
        code,
        message: expect.stringContaining(message),
      });
    }
    client.socket.send(tone(160));
    await until(() => client.ofType("error").find(({ id, code }) => id === undefined && code === "no-stream"));
    await expect(connect(daemon.url)).rejects.toThrow("401");
    expect(keying()).toEqual([]);
  });

  test("dibit send transmits a WAV file, runs a script, and fails when nobody answers", async () => {
    const { daemon, path, onAir } = await startOnTuner("soapy", { timers: { N_RtryLmt: 0, T_RspnsWait: "100 ms" } });
    const send = (...args: (string | number)[]) =>
      dibit(["send", "--url", daemon.url, ...args], { env: { DIBIT_TOKEN: TOKEN } });
    writeFileSync(path("hello.wav"), wav(tone(16_000), 16_000));
    writeFileSync(path("script.yaml"), "send: [{ kind: message, destination: 9, group: true, text: 007 }]");
    const [spoken, scripted] = [
      await send("--to", 91, "--group", "--audio", path("hello.wav")),
      await send(path("script.yaml"), "--json"),
    ];
    expect(spoken).toMatchObject({ status: 0, stdout: expect.stringMatching(/voice to group 91: sent\n$/) });
    expect(jsonLines(scripted.stdout).at(-1)).toMatchObject({ type: "transmit.sent" });
    expect(await onAir("call.end,message")).toMatchObject([{ destination: 91, bursts: 18 }, { text: "007" }]);
    expect(await send("--to", 5, "--radio-check")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("no-response"),
    });
    expect((await send("--to", 5, "--text", "x", "--token", "wrong")).stderr).toContain("the token is wrong");
    expect((await send("--to", 5, "--text", "x", "--token", "пароль")).stderr).toContain("the token is wrong");
    expect((await send("--text", "x")).stderr).toContain("--to");
    expect((await send("--to", 5, "--text", "x", "--url", new URL(daemon.url).host)).status).toBe(0);
  });
});

describe.skipIf(!hasHeader("hackrf"))("with a HackRF", AGAIN_IF_LATE, () => {
  test("it listens, sends the over, and listens again", async () => {
    const { client, last, onAir, tuner } = await startOnTuner("hackrf", { gain: 12 });
    const call = { ...CALL, frames: frames(0.7) };
    await last((await client.request(call)).transmissionId);
    await until(() => tuner.log().at(-1) === "bias 0" && tuner.log().includes("unkeyed"));
    expect((await onAir("voice")).flatMap((event) => event.frames)).toEqual(call.frames);
    const switching = tuner.log().filter((line) => /^center|keyed|txvga/.test(line));
    expect(switching).toEqual([
      "center 433400000",
      "center 433450000",
      "txvga 12",
      "keyed",
      "unkeyed",
      "center 433400000",
    ]);
    expect(await last((await client.request(MESSAGE)).transmissionId)).toMatchObject({ reason: "complete" });
    const reverse = await client.request({ type: "transmit", kind: "reverse-channel", command: "cease-order" });
    expect(reverse).toMatchObject({ code: "cannot-transmit" });
  });

  test("a shutdown unkeys it", async () => {
    const { client, daemon, keying } = await startOnTuner("hackrf");
    await client.request({ ...CALL, frames: frames(40) });
    await until(() => keying().length);
    expect((await daemon.stop()).status).toBe(0);
    expect(keying()).toEqual(["keyed", "unkeyed"]);
  });
});

test("a station on a file source writes its responses to a file", async () => {
  const script = { station: { id: 5, colourCode: 7 }, send: [{ kind: "radio-check", destination: 1001 }] };
  const path = scratch({ "script.yaml": JSON.stringify(script) });
  await dibit(["encode", path("script.yaml"), "--out", path("in_48k.cf32")]);
  appendFileSync(path("in_48k.cf32"), noise(48_000));
  const source = { type: "file", path: path("in_48k.cf32"), center: "433.45 MHz" };
  const { client } = await startDaemon(configOf(source, { file: path("out_96k.cs16") }));
  expect(await client.first("transmit.sent")).toMatchObject({ kind: "response", destination: 5 });
  expect(await decode([path("out_96k.cs16"), "--events", "csbk"])).toMatchObject([
    { fields: { function: "check-reply", checkedRadio: 1001 } },
  ]);
});

test("a station hears what its channel's filters hide, whichever thread the channel would have had", async () => {
  const send = [{ kind: "message", destination: 1001, text: "x", confirmed: true }];
  const path = scratch({ "script.yaml": JSON.stringify({ station: { id: 5, colourCode: 7 }, send }) });
  await dibit(["encode", path("script.yaml"), "--out", path("in_48k.cf32")]);
  appendFileSync(path("in_48k.cf32"), noise(48_000));
  const channels = [{ frequency: "433.4625 MHz" }, { name: "town", frequency: "433.45 MHz", colourCodes: [1] }];
  const source = { type: "file", path: path("in_48k.cf32"), center: "433.45 MHz", threads: 2, channels };
  const { client } = await startDaemon(configOf(source, { file: path("out_48k.cs16") }));
  await client.first("transmit.sent");
  expect(await decode([path("out_48k.cs16"), "--events", "packet.response"])).toMatchObject([{ result: "ack" }]);
});

test("transmitting is off unless the configuration turns it on", async () => {
  const recording = scratch({ "in_250k.cf32": new Uint8Array(noise(1000).buffer) })("in_250k.cf32");
  const { client, path } = await startDaemon(
    configOf({ type: "file", path: recording }, { file: "out.cf32" }, { enabled: undefined }),
  );
  await client.first("source.opened");
  expect(await client.request(MESSAGE)).toMatchObject({ type: "error", code: "transmit-off" });
  expect(existsSync(path("out.cf32"))).toBe(false);
});
