import { expect, test } from "vitest";
import { TimeZone } from "../../src/server/http/time-zone.js";
import { scratch, until } from "../support/cli.js";
import { callEnd, message } from "../support/events.js";
import { service } from "../support/service.js";

const LISTS = { radios: new Map([[1001, "=Van; 1"]]), talkgroups: new Map([[91, "Drivers"]]) };

/** Zurich's clocks go back on 26 October 2025, so that day has 25 hours. */
async function autumnWeekend() {
  const daemon = await service({ history: { path: scratch()("history.db") }, names: () => LISTS });
  daemon.bus.publish([
    callEnd({ time: "2025-10-25T21:59:59.000Z", duration: 100 }),
    callEnd({ time: "2025-10-25T22:00:10.000Z", duration: 1.5, sourceName: "Old" }),
    callEnd({ time: "2025-10-26T22:59:00.000Z", duration: 2.25, source: 2002, alias: "Ann", snr: -0.5 }),
    callEnd({ time: "2025-10-26T23:00:00.000Z", duration: 100, destination: 9, source: 3003 }),
    message({ time: "2025-10-26T12:00:00.000Z", text: "2025-10-26T12:00:00.000Z" }),
  ]);
  await until(async () => (await daemon.output("history")).queued === 0);
  const sunday = (path) => daemon.get(`/v1/${path}&from=2025-10-26&to=2025-10-27&timeZone=Europe/Zurich&export=csv`);
  const lines = async (path) => (await (await sunday(path)).text()).trim().split("\r\n");
  return { ...daemon, sunday, lines };
}

test("a day's airtime is exported in local time, with today's names", async () => {
  const { lines, sunday } = await autumnWeekend();
  expect(await lines("usage/radios?")).toEqual([
    "id,name,calls,airtime,lastHeard",
    '2002,"Ann",1,2.25,2025-10-26 23:59:00',
    `1001,"'=Van; 1",1,1.5,2025-10-26 00:00:10`,
  ]);
  expect(await lines("usage/talkgroups?id=91&decimal=comma")).toEqual([
    "hour;calls;airtime;snr",
    "2025-10-26 00:00:00;1;1,5;20,3",
    "2025-10-26 23:00:00;1;2,25;-0,5",
  ]);
  expect(await lines("usage/channels?")).toEqual(["channel,slot,calls,airtime", '"town",1,2,3.75']);
  expect((await lines("usage/channels?channel=town"))[1]).toBe("2025-10-26 00:00:00,1,1,1.5");
  expect((await sunday("usage/radios?id=7")).headers.get("content-disposition")).toContain("radio-7-2025-10-26.csv");
});

test("a search takes local dates, and gives today's names only if asked", async () => {
  const { lines, stored, json } = await autumnWeekend();
  const [, later, earlier] = await lines("history/calls?names=current&decimal=comma");
  expect(later).toMatch(/^2025-10-26 23:59:00;3;"town";439412500;1;7;2002;;91;"Drivers";true;"Ann";2,25;/);
  expect(earlier).toContain(`;1001;"'=Van; 1";`);
  expect((await lines("history/messages?"))[1]).toMatch(/^2025-10-26 13:00:00,.*,"2025-10-26T12:00:00.000Z",$/);
  expect(await stored("calls", "from=2025-10-25 22:00&to=2025-10-26")).toMatchObject([{ sourceName: "Old" }]);
  expect(await json("/v1/usage/radios?id=1001&from=2025-10-25")).toMatchObject({
    name: "=Van; 1",
    parties: [{ name: "Drivers" }],
  });
  expect((await json("/v1/history/calls?timeZone=Zurich")).message).toContain("such as Europe/Zurich");
});

test.each([
  ["Asia/Kathmandu", "2025-06-01T00:00:00", "2025-05-31T18:15:00Z"],
  ["America/St_Johns", "2025-01-01T00:00:00", "2025-01-01T03:30:00Z"],
  ["Europe/Zurich", "2025-03-30T03:30:00", "2025-03-30T01:30:00Z"],
  ["Europe/Zurich", "2025-10-26T02:30:00", "2025-10-26T00:30:00Z"],
])("in %s, %s is %s", (name, clock, utc) => {
  const zone = new TimeZone(name);
  expect(zone.timeOf(clock)).toBe(Date.parse(utc));
  expect(zone.clockAt(Date.parse(utc))).toBe(clock.replace("T", " "));
});

test("a day whose midnight is skipped starts at one o'clock", () => {
  expect(new TimeZone("America/Santiago").timeOf("2025-09-07T00:00:00")).toBe(Date.parse("2025-09-07T04:00:00Z"));
});
