/** The state of tuners and outputs: in their tab, and at the top of the page when something is wrong. */
import type { DibitClient } from "../../client/client.js";
import { formatHertz } from "../../common/hertz.js";
import type { HealthReport, LinkHealth, SourceHealth } from "../../events/health.js";
import type { Api } from "./api.js";
import { advice, badge, byId, type Child, element, refill } from "./dom.js";
import { moment, span } from "./format.js";
import { type Notice, notify } from "./notices.js";

const OVERLOAD_SHOWN_MS = 30_000;
const TONES = { opening: "warn", open: "good", lost: "bad", ended: "", up: "good", down: "bad" };

function troublesOf({ name, state, reason, clipping, ppm }: SourceHealth, overloaded: boolean): Notice[] {
  const correction = Math.round(ppm ?? 0);
  const troubles: [present: boolean, tone: Notice["tone"], what: string, text: string][] = [
    [state === "lost", "bad", "is lost", `${reason ?? ""} Check the source; a tuner is tried again by itself.`],
    [state === "ended", "info", "has ended", "What it held is listed below. Restart dibit to read it again."],
    [state === "open" && clipping, "warn", "is clipping", "Lower its “gain” in the YAML file."],
    [overloaded, "warn", "is overloaded", "The processor cannot keep up. Lower “rate”, or take fewer channels."],
    [correction !== 0, "info", "is off frequency", `Add ${correction} to its “ppm” in the YAML file.`],
  ];
  return troubles.flatMap(([present, tone, what, text]) => (present ? { tone, title: `${name} ${what}.`, text } : []));
}

function card(title: string, state: keyof typeof TONES, facts: Record<string, Child>): HTMLElement {
  const known = Object.entries(facts).filter(([, value]) => value);
  const list = known.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  const header = element("header", {}, element("h3", {}, title), badge(state, TONES[state]));
  return element("article", "card", header, element("dl", {}, ...list));
}

const sourceCard = (source: SourceHealth): HTMLElement =>
  card(source.name, source.state, {
    Cause: source.reason,
    Since: moment(source.since),
    Centre: source.center !== null && formatHertz(source.center),
    Rate: source.rate !== null && formatHertz(source.rate, "S/s"),
    Clipping: source.clipping ? "Yes" : "No",
    "Samples lost": source.lostSamples.toLocaleString(),
    "Frequency error": source.ppm !== null && `${source.ppm.toFixed(1)} ppm`,
  });

const outputCard = ({ name, state, reason, queued, dropped }: LinkHealth): HTMLElement =>
  card(name, state, { Cause: reason, Queued: queued.toLocaleString(), Dropped: dropped.toLocaleString() });

const daemonCard = ({ version, uptime, load, history, recordings }: HealthReport): HTMLElement =>
  card(`dibit ${version}`, "up", {
    "Running for": span(uptime),
    Processor: `${Math.round(100 * load)}% of one core`,
    History: history ? "Kept" : "Not kept. Add “history” to the YAML file to search further back.",
    Recordings: recordings ? "Kept" : "Not kept. Add “recordings” to the YAML file to play calls back.",
  });

/** An old report would mislead, and the connection has a notice of its own. */
function showNothing(): void {
  refill(byId("health"), advice("No report", "The daemon does not answer. Its log may say why."));
  notify("health");
}

/** Settles with the first report. */
export function watchHealth(api: Api, client: DibitClient): Promise<HealthReport> {
  const overloadedUntil = new Map<string, number>();
  client.on("source.overloaded", ({ name }) => overloadedUntil.set(name, performance.now() + OVERLOAD_SHOWN_MS));

  function show(health: HealthReport): void {
    const { sources, outputs } = health;
    refill(byId("health"), ...sources.map(sourceCard), ...outputs.map(outputCard), daemonCard(health));
    const down = outputs.filter(({ state }) => state === "down");
    notify(
      "health",
      ...sources.flatMap((source) => troublesOf(source, performance.now() < (overloadedUntil.get(source.name) ?? 0))),
      ...down.map(({ name, reason }): Notice => ({ tone: "warn", title: `${name} is down.`, text: reason ?? "" })),
    );
  }

  return new Promise((resolve) =>
    api.poll<HealthReport>("health", (health) => {
      if (!health) return showNothing();
      resolve(health);
      show(health);
    }),
  );
}
