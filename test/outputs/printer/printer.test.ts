import { PassThrough, Writable } from "node:stream";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { EventBus } from "../../../src/bus/bus.js";
import { toJson } from "../../../src/common/printable.js";
import { createLogger, sourceLog } from "../../../src/daemon/log.js";
import { Printer } from "../../../src/outputs/printer/printer.js";
import { jsonLines, until } from "../../support/cli.js";
import { callEnd, callStart, csbk, many, message, voice } from "../../support/events.js";

const FOR_PEOPLE = { clock: "stream", nameWidth: 6 };

function printing(settings, stream = new PassThrough()) {
  const bus = new EventBus();
  const printer = new Printer(stream, { layout: "json", onWriteError() {}, ...settings });
  printer.start(bus);
  async function finish() {
    const printed = text(stream);
    await printer.stop();
    stream.end();
    return printed;
  }
  return { bus, printer, finish };
}

function print(events, settings = {}) {
  const { bus, finish } = printing(settings);
  bus.publish(events);
  return finish();
}

test("lines for people are aligned", async () => {
  const events = [
    { type: "source.opened", name: "roof", signal: "iq", rate: 2.4e6, center: 439.1e6, live: true },
    callStart({ source: null, destination: null, group: null, lateEntry: true }),
    callEnd({ streamTime: 104.38, emergency: true, alias: "Ann" }),
    message({ channel: "harbor", slot: null, colourCode: 12 }),
    csbk(),
  ];
  expect(await print(events, { layout: FOR_PEOPLE })).toMatchInlineSnapshot(`
    "          roof               source.opened      iq  2.4 MS/s  at 439.1 MHz  live
        1.50  town    TS1  CC7   call.start         ? → ?  lateEntry
      104.38  town    TS1  CC7   call.end           1001 → TG 91  "Ann"  emergency  2.9 s  terminator  bursts=48  SNR 20 dB  -312 Hz  BER 0.1%
        1.50  harbor       CC12  message            1001 → 2002  "On my way"
        1.50  town    TS1  CC7   csbk               UU_V_Req  1001 → 2002
    "
  `);
});

test("voice is printed only on request", async () => {
  const types = async (events?) => jsonLines(await print([callStart(), voice()], { events })).map(({ type }) => type);
  expect(await types()).toEqual(["call.start"]);
  expect(await types(["voice"])).toEqual(["voice"]);
});

test("text from the air cannot steer a terminal, and keeps its meaning in JSON", async () => {
  const nasty = "\x1b[2J\x9b31m\r\n\u202eRED\x7f\u2028";
  for (const layout of [FOR_PEOPLE, "json"]) {
    const printed = await print([message({ text: nasty }), callStart({ alias: nasty })], { layout });
    expect(printed).toMatch(/^([ -~→]*RED[ -~]*\n){2}$/);
  }
  fc.assert(fc.property(fc.string({ unit: "binary" }), (sent) => JSON.parse(toJson(sent)) === sent));
});

test("a recording waits for a reader that has stalled", async () => {
  const { bus, printer, finish } = printing({});
  bus.publish(many(1000, () => message()));
  const ready = vi.fn();
  printer.ready().then(ready);
  await new Promise(setImmediate);
  expect(ready).not.toHaveBeenCalled();
  expect(jsonLines(await finish())).toHaveLength(1000);
  expect(ready).toHaveBeenCalled();
});

test("a live source does not wait: what the reader missed is reported as a gap", async () => {
  const { bus, finish } = printing({});
  for (let n = 0; n < 100; n++) {
    bus.publish([message({ text: "x".repeat(100_000) })]);
    await new Promise(setImmediate);
  }
  const lines = jsonLines(await finish());
  expect(lines.at(-1)).toEqual({ type: "gap", reason: "dropped", after: lines.at(-2).seq, through: 100 });
});

test("a stream that fails is reported once, and holds nothing up", async () => {
  const onWriteError = vi.fn();
  const full = new Writable({ write: (_chunk, _encoding, done) => done(new Error("no space left")) });
  const { bus, printer } = printing({ onWriteError }, full);
  for (let n = 0; n < 3; n++) {
    bus.publish([message()]);
    await printer.ready();
  }
  await until(() => onWriteError.mock.calls.length);
  expect(onWriteError.mock.calls).toMatchObject([[{ message: "no space left" }]]);
});

test("the log tells a source's faults, as JSON or on a terminal as plain lines", () => {
  const logOf = (isTTY) => {
    const [bus, stream] = [new EventBus(), Object.assign(new PassThrough(), { isTTY })];
    sourceLog(createLogger("warn", stream)).start(bus);
    bus.publish([
      { type: "source.ended", name: "tape" },
      { type: "source.lost", name: "roof", code: "tuner-lost", reason: "It is\x9bgone.", retryIn: 2 },
    ]);
    return String(stream.read());
  };
  expect(jsonLines(logOf(false))).toMatchObject([{ level: "error", event: { code: "tuner-lost" } }]);
  expect(logOf(true).slice(8)).toBe("  error: Source roof: It is\\u009bgone. Trying again in 2 s.\n");
});

test.each([
  [{ layout: FOR_PEOPLE }, 5],
  [{ layout: FOR_PEOPLE, events: ["csbk"] }, 7],
  [{ layout: "json" }, 7],
])("a site's broadcasts are printed once, unless they are asked for (%j)", async (settings, count) => {
  const aloha = (streamTime, channel = "town") => csbk({ name: "C_ALOHA", streamTime, channel });
  const events = [aloha(1), aloha(2), aloha(50), aloha(50, "hill"), aloha(120), csbk(), csbk()];
  expect((await print(events, settings)).trimEnd().split("\n")).toHaveLength(count);
});
