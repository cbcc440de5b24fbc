import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { parseXml } from "@rgrove/parse-xml";
import { describe, expect, it, onTestFinished } from "vitest";
import { map } from "../../src/config/map.js";
import { connectedConsole, hasBrowser } from "../support/browser.js";
import { scratch } from "../support/cli.js";
import { many, message } from "../support/events.js";
import { service } from "../support/service.js";

const NAME = "<b>Van</b> & co";
const position = (source, n, fields = {}) =>
  message({
    type: "position",
    text: undefined,
    source,
    streamTime: n,
    latitude: 47 + n / 100,
    longitude: 8 + (source * n * n) / 1000,
    ...fields,
  });

async function withPositions(settings = {}) {
  const started = await service({ history: { path: scratch()("history.db") }, settings });
  started.bus.publish([
    ...many(3, (n) => position(1, n, { sourceName: `${NAME}\u0001`, altitude: 400 })),
    position(2, 4),
  ]);
  await expect.poll(() => started.stored("positions")).toHaveLength(4);
  return started;
}

async function tileServer() {
  const requests = [];
  const server = createServer(({ url, headers }, response) => {
    requests.push({ url, referrer: headers.referer });
    const tile =
      '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"><path d="M0 0h256v256H0z" fill="#e8e4da" stroke="#fff"/></svg>';
    response.writeHead(200, { "Content-Type": "image/svg+xml" }).end(tile);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { requests, host: `127.0.0.1:${server.address().port}` };
}

describe.skipIf(!hasBrowser)("the console's map", () => {
  it("draws trails on the tiles that are set, with their credit", async () => {
    const { host, requests } = await tileServer();
    const settings = {
      map: map.parse({
        tiles: `http://${host}/{z}/{x}/{y}.png`,
        credit: "© Mappers",
        creditUrl: "https://example.org/",
      }),
    };
    const { bus, url } = await withPositions(settings);
    const { page, text, each, audit } = await connectedConsole(url, { path: "/?x=1#/positions", otherHosts: [host] });
    await each(".leaflet-tooltip").toEqual(["2", `${NAME}\ufffd 1`]);
    await text(".map .credit").toBe("© Mappers");
    await page.locator(".leaflet-tile-loaded").first().waitFor();
    expect(requests.at(-1)).toEqual({
      url: expect.stringMatching(/^\/\d+\/\d+\/\d+\.png$/),
      referrer: `${new URL(page.url()).origin}/`,
    });
    await audit("map");
    bus.publish([position(3, 30)]);
    await page.locator(".leaflet-tooltip", { hasText: /^3$/ }).waitFor();
    await text(".leaflet-control-scale").toMatch(/\d+ km/);
  });

  it("stands still while its log is paused", async () => {
    const { bus, url } = await withPositions();
    const { page, text } = await connectedConsole(url, { path: "/#/positions" });
    const pause = page.locator(".log").getByRole("button", { name: "Pause" });
    await text(".map .extent").toMatch(/^4 positions/);
    await pause.click();
    await page.locator(".log [aria-pressed=true]").waitFor();
    const delivered = page.evaluate(
      (address) =>
        new Promise((resolve) => {
          new WebSocket(`${address}?since=4&events=position`).onmessage = ({ data }) =>
            data.includes("latitude") && requestAnimationFrame(() => setTimeout(resolve, 100));
        }),
      url,
    );
    bus.publish([position(3, 30)]);
    await delivered;
    await text(".map .extent").toMatch(/^4 positions/);
    await pause.click();
    await text(".map .extent").toMatch(/^5 positions/);
  });

  it("plots them without tiles, and contacts no other host", async () => {
    const { url, get } = await withPositions();
    const { page, text, audit } = await connectedConsole(url, { path: "/#/positions?radio=1" });
    await text(".map").toMatch(/Van.* \d+ k?m 3 positions, from/);
    expect((await get("/")).headers.get("Content-Security-Policy")).toMatch(/img-src 'self'$/);
    await audit("plot");
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("GPX").click()]);
    expect(download.suggestedFilename()).toBe("dibit-positions.gpx");
    expect(readFileSync(await download.path(), "utf8").match(/<trkpt/g)).toHaveLength(3);
  });

  it("thins out a fleet's labels, and leads from a marker to that radio's whole track", async () => {
    const { bus, url, output } = await service({ history: { path: scratch()("history.db") } });
    const at = (minute) => new Date(Date.UTC(2025, 5, 2, 6, minute)).toISOString();
    // Radio 7 rests for two hours, and then drives across 180°.
    const track = many(1200, (n) =>
      position(7, n, { time: at(n < 100 ? n : n + 120), latitude: 0, longitude: ((n / 1000 + 359) % 360) - 180 }),
    );
    const parked = many(5, (n) => position(20 + n, 0, { time: at(1400), latitude: 0.3, longitude: 179.5 }));
    bus.publish([...track, ...parked]);
    await expect.poll(async () => (await output("history")).queued, { timeout: 20_000 }).toBe(0);
    const { page, text, each } = await connectedConsole(url, { path: "/#/positions" });
    await text(".extent").toMatch(/^The latest 1,000 positions/);
    await each(".leaflet-tooltip").toEqual(["24", "7"]);
    await text(".leaflet-control-scale").toMatch(/^\d\d km/);
    await page.locator("path.leaflet-interactive").last().click();
    await text(".leaflet-popup").toBe("7 3 Jun 2025 05:59:00 Its track");
    await page.getByRole("link", { name: "Its track" }).click();
    await text(".extent").toBe("1,200 positions, from 2 Jun 2025 08:00:00 on.");
    expect(await page.locator("path[stroke-dasharray]").getAttribute("d")).toMatch(/^M[\d ]+L[\d ]+$/);
  });
});

it("exports a GPX track for each radio, forwards in time", async () => {
  const { get } = await withPositions();
  const elements = (parent) => parent.children.filter(({ type }) => type === "element");
  const { root } = parseXml(await (await get("/v1/history/positions?export=gpx")).text());
  const [[name, segment], [other]] = elements(root).map(elements);
  expect([name.text, other.text]).toEqual([`${NAME}\ufffd 1`, "2"]);
  expect(elements(segment).map(({ attributes }) => Number(attributes.lat))).toEqual([47, 47.01, 47.02]);
  expect(elements(elements(segment)[0]).map(({ name }) => name)).toEqual(["ele", "time"]);
  expect((await get("/v1/history/calls?export=gpx")).status).toBe(400);
});

it("exports GeoJSON points and trails", async () => {
  const { json } = await withPositions();
  const { features } = await json("/v1/history/positions?export=geojson");
  expect(features.map(({ geometry }) => geometry.type)).toEqual(["LineString", ...many(4, () => "Point")]);
  expect(features[0].geometry.coordinates).toEqual([
    [8, 47],
    [8.001, 47.01],
    [8.004, 47.02],
  ]);
  expect(await json("/v1/history/positions?export=geojson&radio=9")).toEqual({
    type: "FeatureCollection",
    features: [],
  });
});

it.each([
  [{ tiles: "https://tile.example.org/" }, "{z}/{x}/{y}"],
  [{ tiles: "file:///tiles/{z}/{x}/{y}.png" }, "{z}/{x}/{y}"],
  [{ tiles: "https://a;script-src/{z}/{x}/{y}.png" }, "{z}/{x}/{y}"],
  [{ tiles: "https://tile.example.org/{z}/{x}/{y}.png?key={apikey}" }, "the value of {apikey}"],
  [{ credit: '&copy; <a href="https://example.org">Mappers</a>' }, "plain text"],
])("refuses the map %o", (fields, advice) => {
  const { error } = map.safeParse({ tiles: "https://{s}.example.org/{z}/{x}/{y}.png", credit: "© Mappers", ...fields });
  expect(error.issues).toMatchObject([{ message: expect.stringContaining(advice) }]);
});
