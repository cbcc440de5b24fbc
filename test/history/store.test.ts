import { readFileSync } from "node:fs";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { MIGRATIONS, migrate } from "../../src/history/schema.js";
import { Store } from "../../src/history/store.js";
import { DibitClient } from "../../src/index.js";
import { connect, scratch, until } from "../support/cli.js";
import { callEnd, callStart, csbk, many, message, voice } from "../support/events.js";
import { historyAt, service } from "../support/service.js";

const numbered = (events, first = 1) =>
  events.map((event, n) => ({ seq: first + n, time: "2025-06-01T00:00:00.000Z", ...event }));
const state = (clock = 0) => ({ runId: "run", seq: 0, lostThrough: 0, clock, closed: false, marks: {} });
const seqs = (store, type?) => store.eventsAfter(0, 1e6, type).map(({ seq }) => seq);
const storeWith = (settings = {}) => new Store({ path: scratch()("history.db"), maxRecords: 1e6, ...settings });

test("the oldest records are pruned beyond maxRecords, and lostThrough records it", () => {
  const store = storeWith({ maxRecords: 3 });
  store.write(numbered([callEnd(), message(), csbk(), callEnd()]), state());
  expect(store.write(numbered([callEnd(), callEnd()], 5), state())).toBe(2);
  expect(seqs(store)).toEqual([3, 4, 5, 6]);
  expect(store.previousRun().state.lostThrough).toBe(2);
});

test("age is measured in running time, so an event's own date does not affect pruning", () => {
  const store = storeWith({ maxAge: 100 });
  store.write(numbered([callEnd({ time: "1970-01-01T00:00:10.000Z" })]), state(0));
  store.write(numbered([callEnd({ time: "2099-01-01T00:00:00.000Z" })], 2), state(60));
  expect(seqs(store)).toEqual([1, 2]);
  store.write([], state(101));
  expect(seqs(store)).toEqual([2]);
});

test("a flood of CSBKs evicts only CSBKs", () => {
  const store = storeWith();
  store.write(numbered([callStart(), callEnd(), ...many(6000, () => csbk())]), state());
  expect([seqs(store, "csbk").length, seqs(store).slice(0, 3)]).toEqual([5001, [1, 2, 1002]]);
});

test("a migration keeps the records, and one that fails leaves the file as it was", () => {
  const path = scratch()("history.db");
  const store = storeWith({ path });
  store.write(numbered([callEnd()]), state());
  store.close();
  const database = new Database(path);
  const version = () => database.pragma("user_version", { simple: true });
  const addColumn = "ALTER TABLE events ADD COLUMN note TEXT;";
  expect(() => migrate(database, [...MIGRATIONS, `${addColumn} SELECT nothing;`])).toThrow();
  expect(version()).toBe(MIGRATIONS.length);
  migrate(database, [...MIGRATIONS, addColumn]);
  expect(version()).toBe(MIGRATIONS.length + 1);
  expect(database.prepare("SELECT seq, note FROM events").all()).toEqual([{ seq: 1, note: null }]);
  expect(() => storeWith({ path }).previousRun()).toThrow("newer dibit");
});

test("a file that is not a history, or is another daemon's, is rejected and left unchanged", async () => {
  const notes = "Not a database. ".repeat(20);
  const file = scratch({ "notes.txt": notes });
  const open = (name) => service({ history: { path: file(name) } });
  new Database(file("other.db")).exec("PRAGMA journal_mode = WAL; CREATE TABLE birds (name TEXT)").close();
  const other = readFileSync(file("other.db"));
  await expect(open("other.db")).rejects.toThrow("another program's database");
  await expect(open("notes.txt")).rejects.toThrow("notes.txt: file is not a database");
  await expect(open("notes.txt/history.db")).rejects.toThrow("Cannot keep the history in");
  expect(readFileSync(file("notes.txt"), "utf8")).toBe(notes);
  expect(readFileSync(file("other.db")).equals(other)).toBe(true);
  await open("new/folder/history.db");
  await expect(open("new/folder/history.db")).rejects.toThrow("Another dibit");
});

test("seq, runId and since carry across a restart, without a gap", async () => {
  const history = { path: scratch()("history.db") };
  const first = await service({ history });
  const { runId } = await (await connect(first.url)).first("hello");
  first.bus.publish([message(), callStart(), csbk(), callEnd(), callStart({ callId: "cut" }), voice()]);
  await first.stop();

  const second = await service({ history });
  const client = await connect(`${second.url}?since=1`);
  second.bus.publish([message()]);
  await client.first("message");
  expect(client.messages[0]).toMatchObject({ runId, latestSeq: 6, calls: [] });
  expect(client.messages.slice(1).map(({ seq }) => seq)).toEqual([2, 3, 4, 5, 7]);
});

test.each([2 ** 31, 2 ** 32, 2 ** 52])(
  "seq can exceed %d in the file, in search pages and in a client",
  async (edge) => {
    const history = { path: historyAt(edge - 2) };
    const first = await service({ history });
    first.bus.publish(many(3, () => message()));
    await first.stop();

    const { bus, json, url } = await service({ history });
    const page = await json("/v1/history/messages?limit=1");
    const rest = await json(`/v1/history/messages?before=${page.next}`);
    expect([...page.items, ...rest.items].map(({ seq }) => seq - edge)).toEqual([1, 0, -1]);
    bus.publish([message()]);
    const replayed = [];
    for await (const { seq } of new DibitClient(`${url}?since=${edge - 1}`)) if (replayed.push(seq - edge) === 3) break;
    expect(replayed).toEqual([0, 1, 2]);
  },
);

test("while the file is locked, events are served and queued, and they are stored afterwards", async () => {
  const history = { path: scratch()("history.db") };
  const daemon = await service({ history });
  const client = await connect(daemon.url);
  const locker = new Database(history.path).exec("BEGIN EXCLUSIVE");
  daemon.bus.publish([callEnd()]);
  await client.first("call.end");
  await until(async () => (await daemon.output("history")).state === "down");
  expect(await daemon.json("/v1/health")).toMatchObject({ status: "degraded", outputs: [{ queued: 1 }] });
  locker.close();
  await until(async () => (await daemon.output("history")).state === "up");
  expect(await daemon.stored("calls")).toHaveLength(1);
});
