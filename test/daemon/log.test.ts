import { PassThrough } from "node:stream";
import { expect, test } from "vitest";
import { EventBus } from "../../src/bus/bus.js";
import { createLogger, sourceLog } from "../../src/daemon/log.js";
import { jsonLines } from "../support/cli.js";
import { many } from "../support/events.js";

test("a lasting overload is logged once a minute, and at once for another source or a reopened one", () => {
  const [bus, stream] = [new EventBus(), new PassThrough()];
  sourceLog(createLogger("warn", stream)).start(bus);
  const overloaded = (name, streamTime) => ({ type: "source.overloaded", name, streamTime, lostSamples: 9000 });
  bus.publish(many(200, (n) => overloaded("roof", n / 2)));
  bus.publish([overloaded("attic", 70), { type: "source.opened", name: "roof" }, overloaded("roof", 1)]);
  const logged = jsonLines(String(stream.read())).map(({ event }) => `${event.name} ${event.streamTime}`);
  expect(logged).toEqual(["roof 0", "roof 60", "attic 70", "roof 1"]);
});
