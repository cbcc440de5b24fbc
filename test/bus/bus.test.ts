import { concatMap, delay, map, of } from "rxjs";
import { expect, onTestFinished, test, vi } from "vitest";
import { EventBus } from "../../src/bus/bus.js";
import { Outbox } from "../../src/daemon/sources/outbox.js";
import { callEnd, callStart, many, message } from "../support/events.js";

function listened(stages?) {
  const [bus, events] = [new EventBus(stages), []];
  bus.events.subscribe((event) => events.push(event));
  return { bus, events };
}

test("a step of the wall clock shows in `time` alone", () => {
  const { bus, events } = listened();
  onTestFinished(() => void vi.useRealTimers());
  vi.setSystemTime("2026-02-01T12:00:00Z");
  bus.publish([callStart()]);
  vi.setSystemTime("1970-01-01T00:00:05Z");
  bus.publish([callEnd({ streamTime: 4.38 })]);
  expect(events).toMatchObject([
    { seq: 1, time: "2026-02-01T12:00:00.000Z", streamTime: 1.5 },
    { seq: 2, time: "1970-01-01T00:00:05.000Z", streamTime: 4.38, duration: 2.88 },
  ]);
});

test("events of a dated recording have the time at which they were on the air", () => {
  const { bus, events } = listened();
  bus.publish([callStart()], Date.parse("2026-02-01T12:00:00Z"));
  expect(events[0].time).toBe("2026-02-01T12:00:01.500Z");
});

test("closing waits for events that a stage still holds", async () => {
  const slow = concatMap((event) => of(event).pipe(delay(5)));
  const { bus, events } = listened([slow, map((event) => ({ ...event, alias: "Ann" }))]);
  bus.publish([callStart(), callEnd()]);
  await bus.close();
  expect(events).toMatchObject([
    { seq: 1, alias: "Ann" },
    { seq: 2, alias: "Ann" },
  ]);
});

test("a worker's events go at once, gather while a batch is out, and hold the source when too many wait", async () => {
  const sizes = [];
  const outbox = new Outbox(({ events }) => sizes.push(events.length));
  function block(count) {
    for (const event of many(count, () => message())) outbox.add(event);
    return outbox.endBlock(null);
  }
  for (const count of [0, 1, 10, 20]) await block(count);
  const resumed = vi.fn();
  const held = block(2000).then(resumed);
  await new Promise(setImmediate);
  expect([sizes, resumed.mock.calls]).toEqual([[1], []]);
  outbox.acknowledge();
  await held;
  expect(sizes).toEqual([1, 2030]);
});
