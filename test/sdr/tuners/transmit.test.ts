/** What the drivers do by themselves when the program does not keep up. */
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import type { Sink } from "../../../src/sdr/sink.js";
import { openSource } from "../../../src/sdr/sources.js";
import { hasHeader } from "../../support/build-stand-in.js";
import { until } from "../../support/cli.js";
import { standIn } from "../../support/stand-in.js";
import { follow } from "../../support/streams.js";

const RATE = 2_000_000;
const CARRIER = new Float32Array(20_000).fill(0.7);

async function openToTransmit(type: "hackrf" | "soapy") {
  const spec = { type, center: 433e6, rate: RATE, gain: "auto", ppm: 0, biasTee: false, amp: false } as const;
  const stream = await openSource(spec, { frequency: 433.45e6, gain: null, amp: false, antenna: "" });
  onTestFinished(() => stream.close());
  return stream;
}

describe.each(["hackrf", "soapy"] as const)("%s", (type) => {
  async function open() {
    const device = standIn(type, new Uint8Array(8000));
    const stream = await openToTransmit(type);
    const blocks = stream.blocks[Symbol.asyncIterator]();
    await blocks.next();
    return {
      device,
      blocks,
      sink: stream.sink as Sink,
      keying: () => device.log().filter((line) => line.endsWith("keyed")),
    };
  }

  test.skipIf(!hasHeader(type))("an over that is not continued is unkeyed", async () => {
    const { sink, keying, device } = await open();
    sink.write(3 * RATE, CARRIER, false);
    await until(() => keying().length === 2);
    expect(keying()).toEqual(["keyed", "unkeyed"]);
    expect(device.log()).toContain(type === "hackrf" ? "txvga 0" : "gain 0");
  });

  test.skipIf(!hasHeader(type))("samples whose time has passed are counted, and not sent", async () => {
    const { sink, blocks, device } = await open();
    // A HackRF would still send them half a second late.
    for (let count = 0; count < 0.6 * RATE; ) count += (await blocks.next()).value.samples.length / 2;
    sink.write(0, CARRIER, true);
    sink.unkey();
    await until(() => sink.late);
    expect(sink.late).toBe(1);
    if (type === "hackrf") await until(() => device.log().includes("unkeyed"));
    expect(existsSync(device.sent) && readFileSync(device.sent).some(Boolean)).toBe(false);
  });
});

describe.skipIf(!hasHeader("hackrf"))("a HackRF", () => {
  const TRANSFER_SAMPLES = 131_072;

  /** Its USB transfers wait until `stalled` is cleared, so the sample clock moves only as libhackrf fills them. */
  async function openStalled() {
    const device = standIn("hackrf", new Uint8Array(8000));
    device.set("stalled");
    const stream = await openToTransmit("hackrf");
    return { device, stream, sink: stream.sink as Sink };
  }

  test("sends an over without a hole, though little is written when libhackrf fills its four transfers", async () => {
    const { device, stream, sink } = await openStalled();
    const count = CARRIER.length / 2;
    sink.write(0, CARRIER, false);
    const reader = follow(stream, Buffer.alloc(2));
    await reader.until(() => reader.seen.samples >= 4 * TRANSFER_SAMPLES);
    for (let n = 1; n < 30; n++) sink.write(n * count, CARRIER, n === 29);
    sink.unkey();
    device.clear("stalled");
    await until(() => device.log().includes("unkeyed"));
    const sent = readFileSync(device.sent);
    const over = sent.subarray(sent.findIndex(Boolean), sent.findLastIndex(Boolean) + 1);
    expect({ samples: over.length / 2, holes: over.includes(0), late: sink.late }).toEqual({
      samples: 30 * count,
      holes: false,
      late: 0,
    });
  });

  test("sends the whole of an over whose start is a little late", async () => {
    const device = standIn("hackrf", new Uint8Array(8000));
    const stream = await openToTransmit("hackrf");
    const sink = stream.sink as Sink;
    const reader = follow(stream, Buffer.alloc(2));
    await reader.until(() => reader.seen.samples >= TRANSFER_SAMPLES);
    device.set("stalled");
    sink.write(reader.seen.samples + reader.seen.lost - TRANSFER_SAMPLES, CARRIER, true);
    sink.unkey();
    await until(() => device.log().includes("keyed"));
    device.clear("stalled");
    await until(() => device.log().includes("unkeyed"));
    expect([readFileSync(device.sent).filter(Boolean).length, sink.late]).toEqual([CARRIER.length, 0]);
  });

  test("takes a new frequency only after its over", async () => {
    const { device, stream, sink } = await openStalled();
    sink.write(0, CARRIER, true);
    await until(() => device.log().includes("keyed"));
    stream.control?.setTransmitFrequency?.(433_451_000);
    expect(() => stream.control?.setTransmitFrequency?.(433_600_000)).toThrow(RangeError);
    sink.unkey();
    sink.write(RATE, CARRIER, true);
    sink.unkey();
    device.clear("stalled");
    const switching = () => device.log().filter((line) => /^center|keyed/.test(line));
    await until(() => switching().length >= 7);
    expect(switching().slice(1, 7).join()).toBe(
      "center 433450000,keyed,unkeyed,center 433000000,center 433451000,keyed",
    );
  });
});
