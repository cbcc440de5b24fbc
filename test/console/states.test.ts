import { once } from "node:events";
import { createServer } from "node:net";
import { describe, expect, it } from "vitest";
import { connectedConsole, hasBrowser, openConsole, PHONE } from "../support/browser.js";
import { scratch, serve } from "../support/cli.js";
import { callEnd, callStart, csbk, many, message } from "../support/events.js";
import { service } from "../support/service.js";

const withHistory = (options = {}) => service({ history: { path: scratch()("history.db") }, ...options });

describe.skipIf(!hasBrowser)("the console", () => {
  it("explains each empty panel", async () => {
    const { text, visit } = await connectedConsole((await service()).url);
    await text("main").toMatch(/No calls yet.*check the channel's frequency/);
    await text(".talkgroups").toContain("None heard yet");
    await text(".bands").toContain("No spectrum");
    await visit("Health");
    await text("main").toContain("Add “history” to the YAML file");
  });

  it("shows both slots, from a call already in progress through to hang time", async () => {
    const { bus, url } = await service();
    bus.publish([callStart({ slot: 2, emergency: true, destinationName: "World" })]);
    const { text } = await connectedConsole(url);
    await text(".channel").toBe("town 439.4125 MHz · CC 7 TS1 Idle TS2 1001 → World TG 91 Emergency Talking");
    bus.publish([
      callStart({ callId: "b", source: 5, destination: 6, group: false, encrypted: true }),
      callEnd({ slot: 2 }),
      { ...callStart({ slot: 2 }), type: "channel.hangtime", state: "Call_Hangtime" },
    ]);
    await text(".channel").toMatch(/TS1 5 → 6 Encrypted Talking [\d.]+ s TS2 1001 → TG 91 Hang time .* 20 dB$/);
    await text(".talkgroups ul").toBe("World TG 91");
  });

  it("shows a network's state on its channel, and warns while it is down", async () => {
    const link = { name: "club", type: "homebrew", channel: "town", state: "connected", reason: null };
    const { text } = await connectedConsole((await service({ networks: { health: () => [link] } })).url);
    await text(".channel .network").toBe("Network club connected");
    Object.assign(link, { state: "refused", reason: "The password is wrong." });
    await text(".channel .network").toBe("Network club refused");
    await text(".notices").toBe("club is down. The password is wrong.");
  });

  it.each([
    ["the history", withHistory],
    ["the daemon's memory", service],
  ])("pages through and searches %s", async (_, start) => {
    const { bus, url } = await start();
    const calls = many(120, (n) => callEnd({ callId: `c${n}`, source: n, streamTime: 60 * n, alias: `Unit ${n}` }));
    bus.publish(calls, Date.parse("2025-01-10T09:00:00Z"));
    const { page, text, each, press, search } = await connectedConsole(url, { path: "/#/calls" });
    await each("tbody tr").toHaveLength(50);
    await press("Show older");
    await each("tbody tr").toHaveLength(100);
    await search({ From: "2025-01-10T10:02", Until: "2025-01-10T10:04" });
    await each("tbody .is-from").toEqual(["Unit 3 3", "Unit 2 2"]);
    await search({ "Text or name": "unit 77" });
    await text("tbody").toMatch(/^10 Jan 2025 11:17:00 Unit 77 77 TG 91 town TS1 2.9 s 20 dB BER 0.1%$/);
    await search({ Talkgroup: "8" });
    await text("main").toContain("No calls match");
    bus.publish([callEnd({ callId: "x" }), callEnd({ callId: "y", destination: 8 })]);
    await each("tbody .is-to").toEqual(["TG 8"]);
    await press("Pause");
    bus.publish([callEnd({ callId: "z", destination: 8, source: 4242 }), { type: "source.overloaded", name: "roof" }]);
    await text(".notices").toContain("roof is overloaded");
    await each("tbody .is-from").toEqual(["1001"]);
    await press("Pause");
    await each("tbody .is-from").toEqual(["4242", "1001"]);
    await page.goBack();
    await each("tbody tr").toHaveLength(50);
    expect(await page.getByLabel("Talkgroup").inputValue()).toBe("");
  });

  it("does not render received text as HTML, and fits a phone's width", async () => {
    const { bus, url } = await withHistory();
    const { page, text, visit } = await connectedConsole(url, PHONE);
    const markup = `<img src=x onerror="document.title=1"><b>${"W".repeat(80)}`;
    const names = { alias: markup, destinationName: markup };
    bus.publish([
      callEnd(names),
      callStart({ ...names, callId: "b" }),
      message({ text: `${markup}\u202e\u001b`, sourceName: markup }),
      message({ type: "position", latitude: 1, longitude: 2, sourceName: markup }),
      csbk({ fields: { note: markup } }),
    ]);
    await text(".channel").toContain(markup);
    for (const name of ["Calls", "Map", "CSBK", "Messages"]) {
      await visit(name);
      await text("tbody").toContain("<img src=x");
      const overflow = (main) => [...main.querySelectorAll("tr, .card")].some((e) => e.scrollWidth > e.clientWidth);
      expect(await page.locator("main").evaluate(overflow), name).toBe(false);
    }
    await page.getByRole("button", { name: "All views" }).click();
    const { x, width } = await page.getByRole("link", { name: "Health" }).boundingBox();
    expect(x + width).toBeLessThan(360);
    await text(".is-text").toBe(`${markup}\ufffd\ufffd`);
    expect(await page.locator("main :is(img, b)").count()).toBe(0);
    expect(await page.evaluate(() => [document.title, document.documentElement.scrollWidth])).toEqual([
      "Messages · dibit",
      360,
    ]);
  });

  it("signs in with the keyboard alone, and signs out", async () => {
    const { bus, url } = await withHistory({ settings: { token: "open & shut" } });
    bus.publish([message()]);
    const { page, text, press, audit } = await openConsole(url);
    for (const [token, prompt] of [
      ["guess", /needs a token/],
      ["open & shut", /was refused/],
    ]) {
      await text(".sign-in").toMatch(prompt);
      await page.keyboard.type(token);
      await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
    }
    await text("main").toContain("No calls yet");
    const focused = () => page.evaluate(() => document.activeElement.textContent);
    const order = [];
    while (order.length < 3) order.push(await page.keyboard.press("Tab").then(focused));
    expect(order).toEqual(["Live", "Calls", "Messages"]);
    await page.keyboard.press("Enter");
    await text(".is-text").toBe("On my way");
    await Promise.all([page.waitForEvent("load"), press("Sign out")]);
    await text(".sign-in").toMatch(/needs a token(?!.*refused)/);
    await audit("sign-in");
  });

  it("takes the token from a link, and removes it from the URL", async () => {
    const { url } = await service({ settings: { token: "secret" } });
    const { page } = await connectedConsole(url, { path: "/?token=secret#csbk" });
    expect(page.url()).toMatch(/\d\/#csbk$/);
  });

  it("reports a lost connection, and catches up after reconnecting", async () => {
    const history = { path: scratch()("history.db") };
    const first = await service({ history });
    const { text, each, visit } = await connectedConsole(first.url, { path: "/#messages" });
    first.bus.publish([message({ text: "before" }), callStart()]);
    await each(".is-text").toEqual(["before"]);
    await visit("Live");
    await each(".slot.talking").toHaveLength(1);
    await first.stop();
    await text(".notices").toContain("Check that dibit is running");
    await each(".slot.talking").toEqual([]);
    await visit("Messages");
    const second = await service({ history, settings: { port: Number(new URL(first.url).port) } });
    second.bus.publish([message({ text: "after" })]);
    await each(".is-text").toEqual(["after", "before"]);
    await text(".notices").toBe("");
  });

  it("reports a lost tuner and a disabled vocoder", async () => {
    const closingServer = createServer((socket) => socket.destroy()).unref();
    await once(closingServer.listen(0, "127.0.0.1"), "listening");
    const path = scratch({
      "dibit.yaml": `server: { port: 0 }
vocoder: none
sources:
  - { name: roof, type: rtl_tcp, host: 127.0.0.1, port: ${closingServer.address().port}, channels: [{ frequency: 439.4125M }] }`,
    });
    const { text, press } = await connectedConsole((await serve(["run", path("dibit.yaml")])).url);
    await text(".notices").toMatch(/roof is lost\. .*rtl_tcp/);
    await press("Listen");
    await text(".notices").toMatch(/Cannot listen\..*Set it to builtin/);
    closingServer.close();
  });
});
