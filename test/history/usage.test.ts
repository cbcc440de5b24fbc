import { copyFileSync } from "node:fs";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { INSERT_RECORD, recordRow } from "../../src/history/rows.js";
import { MIGRATIONS, migrate } from "../../src/history/schema.js";
import { Store } from "../../src/history/store.js";
import { DibitReports } from "../../src/index.js";
import { Random } from "../../src/simulator/random.js";
import { scratch, until } from "../support/cli.js";
import { callEnd, many, message } from "../support/events.js";
import { SEED } from "../support/seed.js";
import { service } from "../support/service.js";
import { hasShared, sharedPath } from "../support/shared.js";

const at = (time) => `2025-06-01T${time}.000Z`;
const DAY = { from: new Date(at("00:00:00")), to: new Date(at("23:59:59")) };
const state = { runId: "run", seq: 0, lostThrough: 0, clock: 0, closed: false, marks: {} };

async function reportsOn(events) {
  const daemon = await service({ history: { path: scratch()("history.db") } });
  daemon.bus.publish(events);
  await until(async () => (await daemon.output("history")).queued === 0);
  return { reports: new DibitReports(daemon.url), ...daemon };
}

test("a radio and a talkgroup each have their totals, hours and counterparts", async () => {
  const { reports } = await reportsOn([
    callEnd({ time: at("08:10:00"), duration: 10, snr: 10, alias: "Old" }),
    callEnd({ time: at("08:20:00"), duration: 5, snr: 21, destination: 9 }),
    callEnd({ time: at("08:30:00"), duration: 2, snr: null, destination: 91, group: false }),
    callEnd({ time: at("11:00:30"), duration: 1.5, snr: null, sourceName: "Anna", destinationName: "World" }),
    callEnd({ time: at("09:00:00"), duration: 30, source: 2002 }),
    callEnd({ time: at("10:00:00"), duration: 4, source: null, destination: null, group: null }),
    message({ time: at("12:00:00") }),
  ]);
  expect(await reports.radio(1001, DAY)).toEqual({
    ...{ from: at("00:00:00"), to: "2025-06-02T00:00:00.000Z", storedFrom: at("08:10:00") },
    ...{ id: 1001, name: "Anna", lastHeard: at("11:00:30"), calls: 4, airtime: 18.5 },
    hours: [
      { hour: at("08:00:00"), calls: 3, airtime: 17, snr: 15.5 },
      { hour: at("11:00:00"), calls: 1, airtime: 1.5, snr: null },
    ],
    parties: [
      { id: 91, name: "World", lastHeard: at("11:00:30"), calls: 2, airtime: 11.5 },
      { id: 9, name: null, lastHeard: at("08:20:00"), calls: 1, airtime: 5 },
    ],
  });
  const talkgroup = await reports.talkgroup(91, DAY);
  expect(talkgroup).toMatchObject({ calls: 3, airtime: 41.5, parties: [{ id: 2002 }, { id: 1001, airtime: 11.5 }] });
  expect(await reports.radios({ ...DAY, limit: 1 })).toMatchObject({ count: 2, items: [{ id: 2002, airtime: 30 }] });
  expect((await reports.talkgroups(DAY)).items.map(({ id }) => id)).toEqual([91, 9]);
  expect(await reports.radio(1001)).toMatchObject({ calls: 0, hours: [], lastHeard: at("11:00:30") });
  expect(await reports.radio(7, DAY)).toMatchObject({ calls: 0, name: null, lastHeard: null });
});

test("a channel's occupancy is by hour and slot, and a call over the hour is shared out", async () => {
  const { reports } = await reportsOn([
    callEnd({ time: at("08:00:20"), duration: 60 }),
    callEnd({ time: at("08:30:00"), duration: 7, slot: 2 }),
    callEnd({ time: at("08:30:00"), duration: 90, slot: null, channel: "o'clock" }),
  ]);
  expect((await reports.channel("town", DAY)).hours).toEqual([
    { hour: at("07:00:00"), slot: 1, calls: 0, airtime: 40 },
    { hour: at("08:00:00"), slot: 1, calls: 1, airtime: 20 },
    { hour: at("08:00:00"), slot: 2, calls: 1, airtime: 7 },
  ]);
  const before = await reports.channel("town", { ...DAY, to: new Date(at("08:00:00")) });
  expect(before.hours).toMatchObject([{ airtime: 40 }]);
  expect((await reports.channels(DAY)).items).toMatchObject([
    { channel: "o'clock", slots: [{ slot: null, airtime: 90 }] },
    { channel: "town", slots: [{ airtime: 60 }, { airtime: 7 }] },
  ]);
});

test("a bad query, and a daemon without a history, each get an error that says so", async () => {
  const { json, reports } = await reportsOn([]);
  expect(await json("/v1/usage/radios?id=x")).toMatchObject({ code: "bad-query", message: /^id/ });
  expect((await json("/v1/usage/radios?channel=a")).message).toContain('no parameter "channel"');
  await expect(reports.radios({ from: DAY.to, to: DAY.from })).rejects.toThrow("from: Give a time before");
  await expect(new DibitReports((await service()).url).channels()).rejects.toMatchObject({ code: "no-history" });
});

function randomCalls(count) {
  const random = new Random(SEED);
  const pick = (...values) => values[Math.floor(values.length * random.uniform())];
  return many(count, (n) =>
    callEnd({
      ...{ seq: n + 1, callId: `call-${n}`, time: new Date(DAY.from.getTime() + 100_000 * n).toISOString() },
      ...{ source: pick(1, 2, null), destination: pick(9, 91), group: pick(true, false), slot: pick(1, 2, null) },
      ...{ channel: pick("a", "b"), duration: pick(0.36, 4.32, 120), snr: pick(3.3, 20.1, null) },
    }),
  );
}

const sumsIn = (path) =>
  ["party_hours", "channel_hours"].map((table) => new Database(path).prepare(`SELECT * FROM ${table}`).all());

function versionOneFile(calls) {
  const path = scratch()("history.db");
  const database = new Database(path);
  migrate(database, MIGRATIONS.slice(0, 1));
  database.transaction(() => calls.map((call) => database.prepare(INSERT_RECORD).run(recordRow(call, 0))))();
  database.close();
  return path;
}

test("after pruning and revisions, the sums are those that the migration makes of the remaining calls", () => {
  const [calls, path] = [randomCalls(400), scratch()("history.db")];
  const store = new Store({ path, maxRecords: 150 });
  store.write(calls.slice(0, 300), state);
  store.write(calls.slice(300), state);
  const revised = { ...calls[399], source: 77, duration: 9 };
  store.write([{ ...revised, type: "call.revised", seq: 401 }], state);

  const migrated = versionOneFile([...calls.slice(250, 399), revised]);
  new Store({ path: migrated, maxRecords: 150 }).write([], state);
  expect(sumsIn(path)).toEqual(sumsIn(migrated));
  for (const rows of sumsIn(path)) expect(rows.reduce((sum, row) => sum + row.calls, 0)).toBe(150);
});

test.skipIf(!hasShared)("a released history keeps every row, and its calls are counted", async () => {
  const path = scratch()("history.db");
  copyFileSync(sharedPath("released/stored/history.db"), path);
  const rows = () => new Database(path, { readonly: true }).prepare("SELECT * FROM events").all();
  const before = rows();
  const { url, logged } = await service({ history: { path } });
  expect(rows()).toEqual(before);
  expect(logged).toContainEqual(expect.stringContaining("Upgrading the history"));
  const { items } = await new DibitReports(url).channels({ from: new Date(0), to: new Date("2100-01-01") });
  const calls = items.flatMap(({ slots }) => slots).reduce((sum, slot) => sum + slot.calls, 0);
  expect(calls).toBe(before.filter(({ type }) => type === "call.end").length);
  expect(calls).toBeGreaterThan(0);
});
