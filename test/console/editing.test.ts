import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { PLAYLIST } from "../import/samples.js";
import { connectedConsole, hasBrowser } from "../support/browser.js";
import { editableYaml, HILL, runInFolder, tunerOnAir } from "../support/editing.js";
import { tuner as silentTuner } from "../support/rtl-tcp.js";
import { api } from "../support/service.js";

/** Runs in the page. Records the loudest sample that is played. */
function spyOnAudio() {
  const { start } = AudioBufferSourceNode.prototype;
  AudioBufferSourceNode.prototype.start = function (...args) {
    if (this.context.state === "running") window.peak = Math.max(window.peak ?? 0, ...this.buffer.getChannelData(0));
    start.apply(this, args);
  };
}

async function open(url, options = {}) {
  const opened = await connectedConsole(url, options);
  const field = (label) => opened.page.getByLabel(label, { exact: true });
  return {
    ...opened,
    field,
    async fill(values) {
      for (const [label, value] of Object.entries(values)) await field(label).fill(String(value));
    },
    upload: (label, name, text) =>
      field(label).setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) }),
    /** The error that describes a field. */
    errorBeside: async (label) => {
      const id = await field(label).and(opened.page.locator("[aria-invalid]")).getAttribute("aria-describedby");
      return opened.page.locator(`[id="${id}"]`).innerText();
    },
    submitDialog: async () => {
      await opened.page.locator("dialog [type=submit]").click();
      await opened.page.locator("dialog").waitFor({ state: "detached" });
    },
  };
}

describe.skipIf(!hasBrowser)("editing in the console", { timeout: 180_000 }, () => {
  it("goes from an empty folder to a heard call", async () => {
    const { choice } = await tunerOnAir();
    const { url, file, yaml } = await runInFolder();
    const { page, text, each, press, fill, field, errorBeside, audit } = await open(url, { prepare: spyOnAudio });
    await text(".setup details").toMatch(/Install the Debian package rtl-sdr/);
    await page.getByRole("radio", { name: "rtl_tcp" }).check();
    await fill({ Port: choice.port, "Sample rate (optional)": "500k", "From (MHz)": 439.4, "To (MHz)": "439,5" });
    await press("Scan");
    expect(await errorBeside("Sample rate (optional)")).toMatch(/takes a rate of/);
    await fill({ "Sample rate (optional)": "240k" });
    await press("Scan");
    await each(".candidates .check").toEqual(["439.4125 MHz", "439.4750 MHz"]);
    await fill({ "Name of 439.4125 MHz": "a, b" });
    await field("439.4750 MHz").uncheck();
    await press("Start listening");
    expect(await errorBeside("Name of 439.4125 MHz")).toMatch(/no comma/);
    await audit("setup");
    expect(readdirSync(file())).toEqual([]);

    await fill({ "Name of 439.4125 MHz": "town" });
    await press("Start listening");
    await each(".channel h3").toEqual(["town"]);
    await press("Listen");
    await page.waitForFunction(() => window.peak > 0.01);
    await text(".latest").toMatch(/1001.*TG 9/);
    expect(parse(yaml()).sources[0].channels).toEqual([{ name: "town", frequency: "439.4125 MHz" }]);
  });

  it("sets up from another program's file", async () => {
    const { port } = (await silentTuner("roof")).source;
    const { url, yaml } = await runInFolder();
    const { page, text, each, press, fill, upload, audit } = await open(url);
    await upload("Choose a file", "notes.txt", "Hello");
    await text(".field-error").toMatch(/notes.txt is not an sdrtrunk playlist/);
    await upload("Choose a file", "default.xml", PLAYLIST);
    await text("nav").toBe("Set up");
    await fill({ "Frequency (MHz)": 4461000 });
    await press("Add");
    await text(".field-error").toBe("Write it as 439.4125.");
    await fill({ "Frequency (MHz)": 446.1 });
    await press("Add");
    await each(".candidates .check").toEqual(["446.1000 MHz", "453.1000 MHz", "461.2250 MHz"]);
    await press("Start listening");
    await text(".field-error").toMatch(/Choose a tuner first/);
    await audit("import");
    await page.getByRole("radio", { name: "rtl_tcp" }).check();
    await fill({ Port: port });
    await press("Start listening");
    await each(".channel h3").toHaveLength(3);
    expect(parse(yaml())).toMatchObject({ trunking: [{}], talkgroups: ["lists/imported/default.xml"] });
  });

  it("changes channels, gain and names while it listens", async () => {
    const { choice, tuner } = await tunerOnAir();
    const { url, yaml } = await runInFolder({ "dibit.yaml": editableYaml(choice.port) });
    const { page, text, each, press, visit, fill, field, upload, errorBeside, submitDialog, audit } = await open(url);
    await text(".latest").toMatch(/1001/);

    // The click misses the carrier by most of a raster step.
    const [{ center, rate }] = (await api(url).json("/v1/health")).sources;
    const { width } = await page.locator(".picture").boundingBox();
    await page.locator(".picture").click({ position: { x: width * (0.5 + (HILL - 4500 - center) / rate), y: 120 } });
    expect(await field("Frequency").inputValue()).toBe("439.4750 MHz");
    await fill({ "Name (optional)": "town" });
    await press("Add");
    expect(await errorBeside("Name (optional)")).toMatch(/Another channel is called "town"/);
    await each("dialog .field-error").toHaveLength(1);
    await audit("add-channel");
    await fill({ "Name (optional)": "hill" });
    await submitDialog();
    await text(".latest").toMatch(/2002/);

    await press("Name radio 1001");
    await fill({ Name: "<b>Ann</b>" });
    await submitDialog();
    await text(".latest").toContain("<b>Ann</b> 1001");
    await press("Rename hill");
    await fill({ Name: "mill" });
    await submitDialog();
    await each(".channel h3").toEqual(["town", "mill"]);
    await audit("live-editable");

    await visit("Settings");
    await fill({ "Gain: dB, auto or agc": 99 });
    await press("Set gain");
    expect(await errorBeside("Gain: dB, auto or agc")).toMatch(/-10 to 50 dB/);
    await upload("Upload a list of radios", "a.pdf", "%PDF-1.4");
    await upload("Upload a list of talkgroups", "groups.csv", "id,name\n91,World\n");
    await text(".settings").toMatch(/Read 1 name from.*a.pdf is not a text file/);
    await audit("settings");
    await fill({ "Gain: dB, auto or agc": 28 });
    await press("Set gain");
    await expect.poll(() => tuner.gain, { timeout: 40_000 }).toBe(28);
    await press("Remove town");
    await submitDialog();
    await visit("Live");
    await each(".channel h3").toEqual(["mill"]);
    await text(".latest").toMatch(/World TG 91/);
    expect(yaml()).toMatch(/^# My scanner.*# by the chimney.*gain: 28.*1001: <b>Ann/s);
  });

  it("offers a guest no change", async () => {
    const { choice } = await tunerOnAir();
    const server = "edit: true, token: full, listenToken: guest";
    const { url } = await runInFolder({ "dibit.yaml": editableYaml(choice.port, server) });
    const { page, text } = await open(url, { path: "/?token=guest#/settings" });
    await text("main").toMatch(/may not change the settings/);
    await page.getByRole("link", { name: "Live" }).click();
    await text(".latest").toMatch(/1001/);
    expect(await page.getByRole("button", { name: /^(Name|Rename|Remove) / }).count()).toBe(0);
    await text("nav").not.toContain("Settings");
  });
});
