import { expect, it } from "vitest";
import { EventBus } from "../../../src/bus/bus.js";
import { Outbox } from "../../../src/daemon/sources/outbox.js";
import { call, interleave } from "../../support/audio.js";

function batchOf(bus, events) {
  const batches = [];
  const outbox = new Outbox((batch) => batches.push(batch), bus.demand);
  for (const event of events) outbox.add(event);
  outbox.endBlock(null);
  return batches[0].events;
}

it("packs voice into runs between the calls' events, but only while nobody wants the events themselves", () => {
  const [a, b] = [call("a", { lost: [1] }), call("b")];
  const soft = new Int8Array(432);
  const voice = interleave([a.voice[0], { ...a.voice[1], soft }], b.voice.slice(0, 2));
  const events = [a.start, b.start, ...voice, a.end, b.voice[2], b.end];
  const bus = new EventBus();
  bus.requestSpeech();
  const frames = voice.flatMap((event) => event.frames).join("");
  expect(batchOf(bus, events)).toMatchObject([
    a.start,
    b.start,
    { type: "voice-run", callIds: ["a", "b", "a", "b"], lostBursts: [0, 0, 1, 0], frames, soft: { 2: soft } },
    a.end,
    { type: "voice-run", callIds: ["b"] },
    b.end,
  ]);
  bus.request(["voice"]);
  expect(batchOf(bus, events)).toEqual(events);
});
