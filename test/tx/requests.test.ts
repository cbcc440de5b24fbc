/** The requests of `dibit send` and of the typed client, on a daemon whose tuner hears one radio. */
import { readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { requestsOf } from "../../src/cli/send-requests.js";
import { DibitClient, type TransmitProgress } from "../../src/index.js";
import { hasHeader } from "../support/build-stand-in.js";
import { dibit, scratch, until } from "../support/cli.js";
import { AGAIN_IF_LATE, noise, RATES, startOnTuner, TOKEN } from "../support/transmitter.js";

const tone = Int16Array.from({ length: 4000 }, (_, n) => 8000 * Math.sin(n / 7));

test.each([
  [{ callAlert: true }, [{ kind: "call-alert" }]],
  [{ emergencyAlarm: true }, [{ kind: "emergency-alarm" }]],
  [{ callSetup: true, priority: 1 }, [{ kind: "call-setup", priority: 1 }]],
  [{ registration: "query" }, [{ kind: "registration", action: "query" }]],
  [{ position: { latitude: 1, longitude: 2 } }, [{ kind: "position", latitude: 1, longitude: 2 }]],
  [
    { callSetup: true, audio: "a.wav", alias: "Desk", preambles: 3, emergency: true },
    [
      { kind: "call-setup", preambles: 3, emergency: true },
      { kind: "voice", audio: "a.wav", alias: "Desk", emergency: true },
    ],
  ],
])("the flags %j are the requests %j", (flags, requests) => {
  expect(requestsOf({ to: 5, ...flags })).toEqual(requests.map((request) => ({ destination: 5, ...request })));
});

test("two things to send at once are a usage error", () => {
  expect(() => requestsOf({ to: 5, callAlert: true, text: "x" })).toThrow("--to with one of");
});

describe.skipIf(!hasHeader("soapy"))("with a SoapySDR device", AGAIN_IF_LATE, () => {
  test("the client reports progress, resolves with the last event, and rejects what is refused or cancelled", async () => {
    const timers = { T_RspnsWait: "100 ms", N_CSBKRetry: 0 };
    const { daemon, onAir, keying, client: observer } = await startOnTuner("soapy", { timers });
    const client = new DibitClient(daemon.url, { token: TOKEN, events: ["call.end"] });
    onTestFinished(() => client.close());
    const progress: TransmitProgress[] = [];
    const call = { kind: "voice", destination: 91, group: true, broadcast: true, priority: 2, samples: tone } as const;
    const last = await client.transmit(call, { onProgress: (event) => progress.push(event) });
    expect(last).toMatchObject({ type: "transmit.sent", reason: "complete", final: true });
    expect(progress.map(({ type }) => type)).toEqual(["transmit.queued", "transmit.granted", "transmit.sent"]);
    await until(() => keying().at(-1) === "unkeyed");
    expect(await onAir("call.start")).toMatchObject([{ destination: 91, broadcast: true, priority: 2 }]);

    expect(await client.transmit({ kind: "call-alert", destination: 5 })).toMatchObject({ reason: "no-response" });
    await expect(client.transmit({ kind: "call-alert", destination: 0 })).rejects.toMatchObject({
      code: "bad-request",
    });
    const long = { ...call, samples: new Int16Array(160_000) };
    await expect(client.transmit(long, { onProgress: () => client.close() })).rejects.toThrow("the client was closed");
    await until(() => observer.messages.some(({ reason }) => reason === "cancelled"));
  });

  test("dibit send --locate prints the position that the radio reports", async () => {
    const report = { kind: "position", destination: 1001, latitude: 51.5, longitude: -0.125 };
    const path = scratch({ "script.yaml": JSON.stringify({ station: { id: 5, colourCode: 7 }, send: [report] }) });
    await dibit(["encode", path("script.yaml"), "--out", path("report.cf32"), "--rate", RATES.soapy]);
    // The tuner plays this in a loop, and its centre is 50 kHz below the channel.
    const sent = new Float32Array(new Uint8Array(readFileSync(path("report.cf32"))).buffer);
    const received = noise(sent.length / 2 + RATES.soapy);
    for (let n = 0; n < sent.length; n += 2) {
      const [cos, sin] = [Math.cos, Math.sin].map((f) => f((Math.PI * n * 50_000) / RATES.soapy) / 2);
      received[n] += sent[n] * cos - sent[n + 1] * sin;
      received[n + 1] += sent[n] * sin + sent[n + 1] * cos;
    }
    const { daemon, onAir } = await startOnTuner("soapy", { access: "impolite" }, received);
    const args = ["send", "--url", daemon.url, "--to", 5, "--locate"];
    const { status, stdout } = await dibit(args, { env: { DIBIT_TOKEN: TOKEN } });
    expect([status, stdout.trim().split("\n").at(-1)]).toEqual([0, "5 is at 51.5, -0.125"]);
    expect(await onAir("data")).toMatchObject([{ destination: 5, service: "lrrp", fields: { kind: "request" } }]);
  });
});
