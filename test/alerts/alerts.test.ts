import { Subject } from "rxjs";
import { expect, onTestFinished, test, vi } from "vitest";
import { raiseAlerts } from "../../src/alerts/alerts.js";
import { loadConfig } from "../../src/config/load.js";
import { alert } from "../../src/events/alerts.js";
import { scratch } from "../support/cli.js";
import { callEnd, callStart, csbk, message } from "../support/events.js";

const load = (rules) =>
  loadConfig(
    scratch({ "a.yaml": `sources: [{ type: rtlsdr, channels: [{ frequency: 439.4 MHz }] }]\nalerts: [${rules}]` })(
      "a.yaml",
    ),
  );

async function watching(rules) {
  const [events, raised] = [new Subject(), []];
  raiseAlerts((await load(rules)).alerts, events).subscribe((each) => {
    alert.parse({ ...each, seq: 1, time: new Date().toISOString() });
    raised.push(each);
  });
  let seq = 0;
  /** Returns the alerts that the event raises. */
  const send = (event, seconds = 0) => {
    events.next({ ...event, seq: ++seq, time: new Date(1000 * seconds).toISOString() });
    return raised.splice(0);
  };
  return { send, raised };
}

test("an emergency is raised once for its alarm, grant and call, and again for another radio", async () => {
  const { send } = await watching("{ name: Help, emergency: yes }");
  expect(send(callStart())).toEqual([]);
  const alarm = csbk({ name: "Emergency_Alarm", fields: { source: 1001, destination: 91, group: true } });
  expect(send(alarm)).toMatchObject([{ rule: "Help", eventSeq: 2, summary: "Emergency from 1001 to TG 91 on town" }]);
  expect(send(callStart({ type: "grant", callId: undefined, emergency: true, trafficChannel: null }), 1)).toEqual([]);
  expect(send(callStart({ type: "call.update", emergency: true }), 2)).toEqual([]);
  expect(send(callStart({ callId: "b", source: 7, sourceName: "Anna", emergency: true }), 3)).toMatchObject([
    { cause: "emergency", callId: "b", summary: "Emergency from Anna (7) to TG 91 on town" },
  ]);
  expect(send(callEnd({ emergency: true }), 200)).toEqual([]);
});

test("a talkgroup's conversation is raised once in each cooldown, and a private call to that number never", async () => {
  const { send } = await watching("{ name: World, talkgroups: 91, cooldown: 30 s }");
  const counts = [0, 10, 29, 31].map((time) => send(callStart({ callId: `c${time}`, source: time }), time).length);
  expect(counts).toEqual([1, 0, 0, 1]);
  expect(send(callStart({ callId: "p", group: false }), 100)).toEqual([]);
  const grant = callStart({ type: "grant", callId: undefined, trafficChannel: "two", trafficSlot: 2 });
  expect(send({ ...grant, service: "data" }, 100)).toEqual([]);
  expect(send(grant, 100)).toMatchObject([{ cause: "call", channel: "two", slot: 2 }]);
});

test("all of a rule's conditions must hold, and a late entry counts once its radio is known", async () => {
  const { send } = await watching("{ name: Anna, radios: [1001, 1002], channels: Town }");
  expect(send(callStart({ channel: "hill" }))).toEqual([]);
  expect(send(callStart({ source: null }))).toEqual([]);
  expect(send(callStart({ type: "call.update" }))).toHaveLength(1);
  expect(send(callStart({ callId: "b", source: 1002 }))).toHaveLength(1);
});

test.each([
  ["FIRE!", true],
  ["firewall on fire", true],
  ["firewall, ceasefire", false],
  ["Man\n down", true],
  ["call 112.", true],
  ["1120", false],
  ["ÜBERFALL", true],
  ["倉庫で火事です", true],
  ["a+b", true],
  ["aab", false],
])("the text %j raises an alert: %s", async (text, raises) => {
  const { send } = await watching("{ name: Words, words: [fire, man down, 112, überfall, 火事, a+b] }");
  expect(send(message({ text })).length > 0).toBe(raises);
});

test("a repeated text is raised once, and its control characters are escaped", async () => {
  const { send } = await watching("{ name: Words, words: fire }");
  expect(send(message({ text: "fire\u001b[2J" }))[0].summary).toBe("Text from 1001 to 2002 on town: fire\\u001b[2J");
  expect(
    [send(message({ text: "fire\u001b[2J" }), 5), send(message({ text: "fire out" }), 6)].map((all) => all.length),
  ).toEqual([0, 1]);
});

test("a source is reported after it has been down for a while, and once it has been back as long", async () => {
  const { send, raised } = await watching("{ name: Tuner, sourceDown: 30 }");
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const holds = (type, seconds) => {
    send({ type: `source.${type}`, name: "roof", reason: "It is unplugged." });
    vi.advanceTimersByTime(1000 * seconds);
    return raised.splice(0).map(({ summary }) => summary);
  };
  expect([holds("opened", 60), holds("lost", 10), holds("opened", 60), holds("lost", 20)].flat()).toEqual([]);
  expect(holds("lost", 20)).toEqual(["Source roof is down: It is unplugged."]);
  expect([holds("opened", 1), holds("lost", 60)].flat()).toEqual([]);
  expect(holds("opened", 30)).toEqual(["Source roof works again."]);
});

test("a time is in seconds unless it has a unit", async () => {
  const { alerts } = await load("{ name: A, sourceDown: 2 min, cooldown: 1.5 }, { name: B, radios: 1, cooldown: 1 h }");
  expect(alerts).toMatchObject([{ sourceDown: 120, cooldown: 1.5 }, { cooldown: 3600 }]);
});

test.each([
  ["{ name: A }", "Say what raises it"],
  ["{ name: A, emergency: false }", "Say what raises it"],
  ["{ name: A, sourceDown: 5, radios: 1 }", "sourceDown cannot go with radios"],
  ["{ name: A, talkgroup: 9 }", "talkgroups"],
])("the rule %s is refused", (rule, error) => expect(load(rule)).rejects.toThrow(error));
