import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { hasBrowser, openConsole } from "../support/browser.js";
import { serve } from "../support/cli.js";
import { brightnessUnder } from "../support/waterfall.js";

/** Runs in the page. Records the peak level of each audio chunk that is played. */
function spyOnAudio() {
  const { start } = AudioBufferSourceNode.prototype;
  window.peaks = [];
  AudioBufferSourceNode.prototype.start = function (when) {
    if (this.context.state === "running") window.peaks.push(Math.max(...this.buffer.getChannelData(0)));
    start.call(this, when);
  };
}

describe.skipIf(!hasBrowser)("the console of the demo", () => {
  it("shows, plays and searches all the demo's traffic", { timeout: 180_000 }, async () => {
    const { url } = await serve(["demo", "--port", 0]);
    const { page, text, each, press, visit, search, audit } = await openConsole(url, { prepare: spyOnAudio });
    const played = () => page.evaluate(() => window.peaks.length);

    await press("Listen");
    await each(".channel h3").toEqual(["depot", "hill", "simplex", "city control", "city 2", "city 3"]);
    await text(".slot.talking").toMatch(/TS1 (Unit 7 1007|Base 1000) → TG 9 Talking.* 2\d dB/);
    await page.waitForFunction(() => Math.max(...window.peaks) > 0.03);
    await text(".now-playing").toMatch(/→ TG 9/);

    const brightness = (name) => page.locator(`.marker[title="${name}"]`).evaluate(brightnessUnder);
    await expect.poll(() => brightness("depot"), { timeout: 20_000 }).toBeGreaterThan(180);
    expect(await brightness("hill")).toBeLessThan(150);

    await press("Hold TG 91");
    await text(".now-playing").toMatch(/200[12] → TG 91/);
    await text(".now-playing").toBe("Holding TG 91");
    await press("Hold TG 91");
    for (const talkgroup of [9, 91, 99, 400, 410]) await press(`Mute TG ${talkgroup}`);
    const before = await played();
    await text(".slot.talking").toMatch(/TG 9 Talking (0\.[6-9]|[12])/);
    expect(await played()).toBe(before);
    await press("Mute TG 9");
    await text(".now-playing").toMatch(/→ TG 9$/);

    await audit("live");

    await visit("Calls");
    await search({ Talkgroup: "91", Radio: "2002" });
    await text("tbody .is-from").toMatch(/^2002( 2002)*$/);
    await press("Play");
    await text(".progress").toContain("Recording");
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("JSON").click()]);
    expect(JSON.parse(readFileSync(await download.path(), "utf8"))[0]).toMatchObject({ source: 2002 });

    await audit("calls");

    await visit("Messages");
    await text(".is-text").toContain("Delivery done, heading back");
    await audit("messages");
    await visit("Map");
    await text(".is-position").toMatch(/47\.376\d+, 8\.541/);
    await text(".map figcaption").toMatch(/\d+ positions, from/);
    await visit("CSBK");
    await text("tbody").toContain("Call_Alert 1007 1000 depot TS2");
    await audit("csbk");
    await visit("Health");
    await text("main").toMatch(/demo open .* Centre 439 MHz Rate 240 kS\/s Clipping No/);

    await audit("health");

    await page.reload();
    await text("[aria-current]").toBe("Health");
    await visit("Live");
    await each("[aria-pressed=true].mute").toHaveLength(4);
  });
});
