import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { connectedConsole, hasBrowser } from "../support/browser.js";
import { decode, scratch, serve } from "../support/cli.js";
import { callEnd, many } from "../support/events.js";
import { service } from "../support/service.js";
import { troubledBand } from "../support/troubled-band.js";

const HOUR_MS = 3_600_000;

describe.skipIf(!hasBrowser)("the console", () => {
  it("shows the demo's trunked site, and its emergency as an alert", { timeout: 180_000 }, async () => {
    const { url } = await serve(["demo", "--port", 0]);
    const { page, text, each, visit, press, audit } = await connectedConsole(url);
    await visit("Trunking");
    await text(".identity").toMatch(/City Tier III Control channel city control 438.9250 MHz Network 12 Site 1/);
    await text(".neighbours tbody").toBe("2 12 11 3 12 21");
    await text(".radios tbody").toMatch(/4103 .* 4102 .* 4101 .* 4000/);
    await text(".grants").toMatch(/4201 → TG 420 No. 4 TS1 \S+ Outside the band/);
    await text(".channel-map tbody").toBe(
      [
        "1 438.9250 MHz An announcement city control",
        "2 438.9750 MHz An announcement city 2",
        "3 439.0125 MHz Its calls city 3",
        "4 439.4625 MHz The YAML file Outside the band",
      ].join(" "),
    );
    await text(".grants").toMatch(/→ TG 4[01]0 .*Talking/);
    await text(".alert-banner").toMatch(/^Driver in trouble Emergency from 4102 to TG 400 on city 2/);
    await audit("trunking");

    await page.reload();
    await text(".alert-banner").toContain("4102");
    await press("Dismiss the alerts");
    await each(".alert-banner").toEqual([]);
    await visit("Alerts");
    await text(".alerts tbody").toContain("Emergency from 4102");
    await audit("alerts");
  });

  it("says why a channel is silent, draws its eye, and saves its samples", { timeout: 120_000 }, async () => {
    const { page, text, visit, audit } = await connectedConsole((await troubledBand()).url);
    const open = async (name) => {
      await visit("Live");
      await page.getByRole("link", { name: `Why is ${name} silent?` }).click();
    };
    await open("analogue");
    await text(".verdict").toContain("There is a carrier, but it is not DMR");
    await open("handheld");
    await text(".verdict").toMatch(
      /The signal is weak.* The carrier is 1\d{3} Hz too low.* The deviation is \d+% too low/,
    );
    await open("town");
    await text(".figures").toMatch(/SNR \d+ dB Frequency error \+(29|30)\d Hz Deviation 19\d\d Hz/);
    expect(await page.locator("svg.eye path").count()).toBeGreaterThan(50);
    await text(".verdict").toMatch(/Save the last ([4-9]|\d\d) s Calls are being decoded/);
    await audit("channel");

    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save the last").click()]);
    const path = scratch()(download.suggestedFilename());
    await download.saveAs(path);
    expect(await decode([path, "--events", "call.end"])).toContainEqual(expect.objectContaining({ source: 1001 }));
  });

  it("leads from the ranking to a talkgroup, a radio and a channel's occupancy", { timeout: 120_000 }, async () => {
    const { bus, url } = await service({ history: { path: scratch()("history.db") } });
    const thisHour = HOUR_MS * Math.floor(Date.now() / HOUR_MS);
    // Twelve hours a day for five days, in which TS1 has 1 to 12 calls of a minute.
    const calls = many(120, (hoursAgo) =>
      many(hoursAgo % 24 < 12 ? (hoursAgo % 24) + 1 : 0, (n) => {
        const time = new Date(thisHour - (hoursAgo + 2) * HOUR_MS + (n + 1) * 120_000).toISOString();
        return callEnd({
          time,
          duration: 60,
          source: 1001 + n,
          snr: 12 + n + (hoursAgo % 5),
          destinationName: "World",
        });
      }),
    );
    const time = new Date(thisHour - HOUR_MS / 2).toISOString();
    bus.publish([...calls.flat(), callEnd({ time, slot: 2, duration: 36, destination: 9, alias: "<b>Anna</b>" })]);
    const { page, text, each, visit, press, audit } = await connectedConsole(url);
    const follow = (name) => page.locator("main").getByRole("link", { name, exact: true }).first().click();

    await visit("Usage");
    await text(".by-talkgroup tbody").toMatch(/^World TG 91 390 6 h 30 min .* TG 9 1 36 s/);
    await each(".by-radio tbody tr").toHaveLength(10);
    await press("Show all 12");
    await each(".by-radio tbody tr").toHaveLength(12);
    await audit("usage");

    await follow("TG 91");
    await text(".figures").toMatch(/Calls 390 Airtime 6 h 30 min Mean call 60.0 s/);
    await audit("talkgroup");
    await follow("1001");
    await text(".page-heading h2").toBe("Radio <b>Anna</b> 1001");
    await text(".figures").toMatch(/Calls 61 Airtime 1 h 1 min/);
    await text(".signal-chart").toContain("of each call");
    await page.locator(".signal-chart canvas").waitFor();
    await audit("radio");

    await visit("Usage");
    await follow("town");
    await text(".heat-map caption").toMatch(/TS1 .* 20% in the hour from .* TS2 .* 1.0% in the hour from/);
    await text(".verdict").toContain("This needs IQ");
    await audit("occupancy");
  });

  it("reports last week in local days, for a spreadsheet in the browser's language", async () => {
    const names = () => ({ radios: new Map([[1001, "Van 1"]]), talkgroups: new Map() });
    const { bus, url } = await service({ history: { path: scratch()("history.db") }, names });
    const times = ["2025-10-19T21:59", "2025-10-19T22:01", "2025-10-26T22:59", "2025-10-26T23:01"];
    bus.publish(times.map((time) => callEnd({ time: `${time}:00.000Z`, duration: 1.25 })));
    const { page, text, each, visit } = await connectedConsole(url, { locale: "de-DE" });
    await page.clock.setFixedTime("2025-10-29T12:00:00Z");
    await visit("Usage");
    await page.getByLabel("Period").selectOption("Last week");
    await each(".by-radio td.is-calls").toEqual(["2"]);
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByLabel("CSV of the radios").click()]);
    expect(download.suggestedFilename()).toBe("dibit-radios-2025-10-20.csv");
    expect(readFileSync(await download.path(), "utf8")).toContain('1001;"Van 1";2;2,5;2025-10-27 00:01:00');

    await page.getByLabel("First day").fill("2025-10-01");
    await text(".coverage").toBe("The history has no call before 19.10.2025 23:59:00.");
    await page.getByRole("link", { name: "1001" }).click();
    await text(".figures").toContain("Calls 3");
    await page.locator("main").getByRole("link", { name: "Calls" }).click();
    await each("tbody .is-from").toEqual(many(3, () => "Van 1 1001"));
  });

  it("explains each of these views while it is empty", async () => {
    const { text, visit } = await connectedConsole((await service()).url);
    const explanations = { Trunking: "No trunked site", Usage: "This needs a history", Alerts: "Rules under “alerts”" };
    for (const [view, explanation] of Object.entries(explanations)) {
      await visit(view);
      await text("main").toContain(explanation);
    }
  });
});
