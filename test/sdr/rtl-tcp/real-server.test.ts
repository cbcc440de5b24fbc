/** Osmocom's rtl_tcp, on a stand-in dongle. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { SERVER_BUFFER_SAMPLES } from "../../../src/sdr/rtl-tcp/pacer.js";
import { hasHeader } from "../../support/build-stand-in.js";
import { until } from "../../support/cli.js";
import { standIn } from "../../support/stand-in.js";
import { follow, noise, open, refusal } from "../../support/streams.js";

const PLAYED = noise(2 * 10_007);
const TUNING = { center: 439_100_000, rate: 240_000, gain: 29.7, ppm: 0, biasTee: false };

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function connectToServer(settings = {}) {
  const dongle = standIn("rtlsdr", PLAYED);
  const [host, port] = ["127.0.0.1", await freePort()];
  const env = { ...process.env, LD_PRELOAD: dongle.library };
  const server = spawn("rtl_tcp", ["-a", host, "-p", String(port)], { env, stdio: "ignore" });
  onTestFinished(() => void server.kill("SIGKILL"));
  const stream = await vi.waitFor(() => open({ type: "rtl_tcp", host, port, ...TUNING, ...settings }), 30_000);
  return { dongle, stream };
}

describe.skipIf(!hasHeader("rtlsdr") || spawnSync("rtl_tcp", ["-h"]).error)("the real rtl_tcp", () => {
  test("applies every setting, and the commands that follow", async () => {
    const { dongle, stream } = await connectToServer({ ppm: -31, biasTee: true });
    await until(() => dongle.settings().bias === "1");
    expect(dongle.settings()).toMatchObject({ center: "439114000", rate: "240000", ppm: "-31", gain: "step 16" });
    // The server starts at 100 MHz, and itself sets the rate first.
    expect(dongle.log().slice(dongle.log().indexOf("center 100000000"))).not.toContain("center unlocked");
    stream.control?.setGain(60);
    stream.control?.setCenter(100e6);
    await until(() => dongle.settings().center === "100003000");
    expect([stream.control?.gain, dongle.settings().gain]).toEqual([49.6, "step 29"]);
  });

  test("has its half-second buffers passed on in many parts, with every sample in order", async () => {
    const reader = follow((await connectToServer()).stream, PLAYED);
    const positions = new Set<number>();
    await reader.until(() => positions.add(reader.seen.samples) && reader.seen.samples >= 4 * SERVER_BUFFER_SAMPLES);
    expect(reader.seen.lost).toBe(0);
    // The socket alone would deliver a buffer in four or five reads.
    expect(positions.size).toBeGreaterThan(4 * 8);
  });

  test("is reported when its dongle is unplugged", async () => {
    const { dongle, stream } = await connectToServer({ rate: 2_400_000 });
    const reader = follow(stream, PLAYED);
    await reader.until(() => reader.seen.samples > 0);
    dongle.set("unplugged");
    await expect(reader.until(() => false)).rejects.toEqual(refusal(expect.stringMatching(/^tuner-(lost|stalled)$/)));
  });
});
