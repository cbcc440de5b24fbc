import { describe, expect, it, vi } from "vitest";
import { connectedConsole, hasBrowser } from "../support/browser.js";
import { hasHeader } from "../support/build-stand-in.js";
import { until } from "../support/cli.js";
import { message } from "../support/events.js";
import { service } from "../support/service.js";
import { startOnTuner, TOKEN } from "../support/transmitter.js";

const STATION = { name: "town", channel: "town", frequency: 433_450_000, mode: "repeater", id: 1001, colourCode: 7 };

/** A console on a real server, whose station notes the requests and reports what the test says. */
async function onScriptedStation(token = TOKEN) {
  const { bus, url, scheduler } = await service({ settings: { token: TOKEN, listenToken: "guest" } });
  const requests = [];
  vi.spyOn(scheduler, "stations", "get").mockReturnValue([STATION]);
  vi.spyOn(scheduler, "cancel").mockImplementation((id) => (requests[id].ended = true));
  vi.spyOn(scheduler, "submit").mockImplementation((fields) => {
    const request = { fields, samples: [], ended: false };
    function writeAudio(samples, last) {
      request.samples.push(...samples);
      request.ended = last;
    }
    return { id: String(requests.push(request) - 1), isPending: () => true, writeAudio };
  });
  async function report(index, type, fields) {
    await until(() => requests[index]);
    bus.publish([message({ type: `transmit.${type}`, transmissionId: String(index), final: true, ...fields })]);
  }
  return { requests, report, ...(await connectedConsole(url, { path: `/?token=${token}#/talk?radio=2002` })) };
}

describe.skipIf(!hasBrowser)("talking from the console", () => {
  it("is not offered to a listener", async () => {
    const { text } = await onScriptedStation("guest");
    await text("main").toContain("cannot transmit");
    await text("nav").not.toContain("Talk");
  });

  it("shows the answer to a text and to a radio check", async () => {
    const { page, press, each, text, audit, requests, report } = await onScriptedStation();
    await page.getByLabel("Slot").selectOption("2");
    await page.getByLabel("Message").fill("On my way");
    await press("Send");
    await report(0, "sent", { reason: "complete", final: false });
    await text("td.is-result").toContain("Waiting for an answer");
    await report(0, "acknowledged");
    await press("Radio check");
    await report(1, "failed", { reason: "no-response" });
    await each("td.is-result").toEqual(["No answer", "Acknowledged"]);
    expect(requests.map(({ fields }) => fields)).toEqual([
      {
        kind: "message",
        station: "town",
        slot: 2,
        destination: 2002,
        group: false,
        text: "On my way",
        confirmed: true,
      },
      { kind: "radio-check", station: "town", slot: 2, destination: 2002 },
    ]);
    await audit("talk");
    await page.getByLabel("ID", { exact: true }).fill("16777216");
    await text(".target").toContain("An ID is a whole number");
    expect(await page.getByRole("button", { name: "Push to talk" }).isDisabled()).toBe(true);
  });

  it("unkeys on letting go, on losing the focus, on leaving the view and on closing the page", async () => {
    const { page, requests, report, text } = await onScriptedStation();
    const endings = [
      () => page.keyboard.up(" "),
      () => page.evaluate(() => dispatchEvent(new Event("blur"))),
      () =>
        page
          .evaluate(() => location.assign("#/calls"))
          .then(() => page.locator(".log").waitFor())
          .then(() => page.goBack()),
      () => report(3, "denied", { reason: "busy" }).then(() => text(".push-to-talk").toContain("The channel is busy")),
      () => page.close(),
    ];
    for (const [n, end] of endings.entries()) {
      await page.keyboard.up(" ");
      await page.getByRole("button", { name: "Push to talk", pressed: false }).focus();
      await page.keyboard.down(" ");
      await until(() => requests[n]?.samples.length > 0);
      expect(requests[n]).toMatchObject({ fields: { kind: "voice", stream: true }, ended: false });
      await end();
      await until(() => requests[n].ended);
    }
    expect(requests).toHaveLength(endings.length);
  });

  it.skipIf(!hasHeader("soapy"))("puts a text and the microphone on the air", async () => {
    const { daemon, onAir } = await startOnTuner("soapy");
    const { page, press, text } = await connectedConsole(daemon.url, { path: `/?token=${TOKEN}#/talk?talkgroup=91` });
    await page.getByLabel("Message").fill("Grüezi");
    await press("Send");
    await text("td.is-result").toBe("Sent");
    await page.getByRole("button", { name: "Push to talk" }).hover();
    await page.mouse.down();
    await text(".push-to-talk").toContain("On the air");
    // Chromium's stand-in microphone beeps.
    await page.waitForFunction(() => document.querySelector("meter").value > 0.05);
    await page.mouse.up();
    await text("td.is-result").toBe("Sent Sent");
    expect(await onAir("message,call.end")).toMatchObject([
      { text: "Grüezi", source: 1001, destination: 91, group: true },
      { source: 1001, destination: 91, group: true, reason: "terminator" },
    ]);
  });
});
