import { afterEach, expect, test, vi } from "vitest";
import { EventBus } from "../../../src/bus/bus.js";
import { DibitError } from "../../../src/common/errors.js";
import { Supervisor } from "../../../src/daemon/sources/supervisor.js";
import { threadsOf } from "../../../src/daemon/sources/thread.js";
import { until } from "../../support/cli.js";

const waits = vi.hoisted(() => []);

// The back-off is noted, not waited for.
vi.mock("node:timers/promises", () => ({
  setTimeout: (ms) => new Promise((resolve) => setImmediate(resolve, waits.push(ms))),
}));

afterEach(() => {
  waits.length = 0;
  vi.useRealTimers();
});

const scripted = threadsOf(new URL("../../support/scripted-worker.js", import.meta.url));

function supervise(name, type, runThread = scripted) {
  const [bus, stopper, events] = [new EventBus(), new AbortController(), []];
  bus.events.subscribe((event) => events.push(event));
  let openings = 0;
  const supervision = { bus, runThread, stop: stopper.signal, callIdPrefix: () => `${++openings}`, async pace() {} };
  const done = new Supervisor({ name, spec: { type }, channels: [] }, supervision).run();
  function stop() {
    stopper.abort();
    return done;
  }
  return { events, done, stop, ofType: (wanted) => events.filter((event) => event.type === wanted) };
}

test.each([
  ["throws", /Out of bounds \(scripted-worker.js:\d+\)/],
  ["exits", /status 3/],
])("when a tuner's worker %s, its call ends, the crash is reported, and it is started again", async (name, reason) => {
  const { events, ofType, stop } = supervise(name, "rtlsdr");
  await until(() => ofType("source.lost").length >= 2);
  await stop();
  expect(events.slice(0, 7)).toMatchObject([
    { type: "source.opened", name },
    { type: "call.start", callId: "1-1" },
    { type: "channel.busy" },
    { type: "call.end", callId: "1-1", source: 1001, duration: 2.5, reason: "end-of-input" },
    { type: "source.lost", name, code: "receiver-crashed", reason: expect.stringMatching(reason), retryIn: 1 },
    { type: "source.opened" },
    { type: "call.start", callId: "2-1" },
  ]);
});

test("a file whose worker crashes is not read again", async () => {
  const { done, ofType } = supervise("throws", "file");
  expect(await done).toMatchObject({ code: "receiver-crashed" });
  expect(ofType("source.lost")).toMatchObject([{ retryIn: null }]);
  expect(ofType("call.end")).toHaveLength(1);
});

test("a worker that hangs cannot hold up a stop, and its call still ends", async () => {
  const { events, stop } = supervise("hangs", "rtlsdr");
  await until(() => events.length === 3);
  expect(await stop()).toBeNull();
  expect(events.slice(3)).toMatchObject([{ type: "call.end" }]);
});

test("the waits grow to half a minute, and start anew after a steady run, whatever the wall clock does", async () => {
  vi.useFakeTimers({ toFake: ["Date", "performance"] });
  let attempts = 0;
  const { stop } = supervise("roof", "rtlsdr", async (_job, listener) => {
    listener.opened({ signal: "iq", rate: 48000, center: null, live: true, startTime: null });
    vi.setSystemTime(Date.now() + 3_600_000);
    if (++attempts === 8) vi.advanceTimersByTime(61_000);
    throw new DibitError("tuner-lost", "It is gone.");
  });
  while (waits.length < 9) await new Promise(setImmediate);
  await stop();
  expect(waits.slice(0, 9)).toEqual([1, 2, 4, 8, 15, 30, 30, 1, 2].map((seconds) => 1000 * seconds));
});
