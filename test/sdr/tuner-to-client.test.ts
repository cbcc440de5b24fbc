import { expect, test } from "vitest";
import { voiceLinkControl } from "../../src/dmr/calls/link-control.js";
import { BASE_SYNC } from "../../src/dmr/phy/sync-words.js";
import { Air } from "../../src/simulator/air.js";
import { emptyFrames, repeaterSignal, voiceCall } from "../../src/simulator/stations.js";
import { hasHeader } from "../support/build-stand-in.js";
import { connect, scratch, serve, until } from "../support/cli.js";
import { standIn } from "../support/stand-in.js";

const YAML = `
server: { port: 0 }
sources:
  - name: roof
    type: rtlsdr
    serial: 00000002
    center: 439.35 MHz
    rate: 250k
    channels: [{ name: town, frequency: 439.4125 MHz }]
`;

/** What the dongle hears of one call on slot 2. */
function recording(source: number, superframes: number) {
  const linkControl = voiceLinkControl({ source, destination: 91, group: true });
  const frames = new Array(18 * superframes).fill(Buffer.from("b9e881526173002a6b", "hex"));
  const call = voiceCall({ sync: BASE_SYNC, colourCode: 7 }, { linkControl, frames, terminators: 4 });
  const air = new Air(250_000).add({
    runs: repeaterSignal(7, [], [...emptyFrames(4), ...call]),
    snr: 30,
    frequency: 62_500,
  });
  return new Uint8Array(air.render().map((value) => 128 + 127 * value));
}

test.skipIf(!hasHeader("rtlsdr"))("calls go from an RTL-SDR to a client, before an unplugging and after", async () => {
  const dongle = standIn("rtlsdr", recording(1001, 30));
  const daemon = await serve(["run", scratch({ "dibit.yaml": YAML })("dibit.yaml")]);
  const client = await connect(`${daemon.url}?events=call.start,call.end,source.opened,source.lost&since=0`);
  await client.first("call.start");
  dongle.set("unplugged");
  await client.first("source.lost");
  dongle.play(recording(1002, 2));
  dongle.clear("unplugged");
  await until(() => client.ofType("call.end").length > 1);

  const call = { channel: "town", frequency: 439_412_500, slot: 2, colourCode: 7, destination: 91 };
  // On a slow machine a first attempt to reopen may come while the dongle is still out.
  const events = client.messages.filter(({ type, code }) => type !== "hello" && code !== "tuner-not-found");
  expect(events.slice(0, 7)).toMatchObject([
    { type: "source.opened", name: "roof" },
    { type: "call.start", source: 1001, ...call },
    { type: "call.end", source: 1001 },
    { type: "source.lost", name: "roof", code: "tuner-lost" },
    { type: "source.opened", name: "roof" },
    { type: "call.start", source: 1002, lateEntry: false, ...call },
    { type: "call.end", source: 1002, reason: "terminator" },
  ]);
  expect((await daemon.stop()).status).toBe(0);
  expect(dongle.log().filter((line) => /^(open|close)/.test(line))).toEqual(["open 1", "close", "open 1", "close"]);
});
