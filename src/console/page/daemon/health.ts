/** Polls the daemon's health, and raises a notice for each problem. */
import { computed, signal } from "@preact/signals";
import type { HealthReport, SourceHealth } from "../../../events/health.js";
import { isWorthCorrecting } from "../../../events/ppm.js";
import { type Notice, setNotices } from "../notices.js";
import { poll } from "./api.js";
import { client, connected } from "./connection.js";

const OVERLOAD_NOTICE_MS = 30_000;
/** Ten minutes of reports. */
const MAX_REPORTS = 200;

/** Of a source, an output or a network. */
export const STATE_SEVERITIES = {
  opening: "warn",
  open: "good",
  lost: "bad",
  ended: undefined,
  up: "good",
  down: "bad",
  connecting: "warn",
  connected: "good",
  refused: "bad",
} as const;

/** Null while the daemon does not answer. */
export const health = signal<HealthReport | null>(null);
/** The reports since the page was opened, oldest first. `time` is in seconds since 1970. */
export const healthReports = signal<(HealthReport & { time: number })[]>([]);
/** Undefined until the first report. */
export const keepsHistory = computed(() => healthReports.value.at(-1)?.history);

const overloadedUntil = new Map<string, number>();
client.on("source.overloaded", ({ name }) => overloadedUntil.set(name, performance.now() + OVERLOAD_NOTICE_MS));

function noticesFor({ name, state, reason, clipping, ppm, ppmApplied, gain }: SourceHealth): Notice[] {
  const overloaded = performance.now() < (overloadedUntil.get(name) ?? 0);
  const offFrequency = ppm !== null && isWorthCorrecting({ ppm, applied: ppmApplied });
  const clippingAdvice =
    gain === null ? "Lower its “gain” in the YAML file." : "If this lasts, use an attenuator or a filter.";
  const checks: [applies: boolean, severity: Notice["severity"], what: string, text: string][] = [
    [state === "lost", "bad", "is lost", `${reason ?? ""} Check the source; a tuner is tried again by itself.`],
    [state === "ended", "info", "has ended", "What it held is in the logs. Restart dibit to read it again."],
    [state === "open" && clipping, "warn", "is clipping", clippingAdvice],
    [overloaded, "warn", "is overloaded", "The processor cannot keep up. Lower “rate”, or take fewer channels."],
    [offFrequency, "info", "is off frequency", `Add ${ppm?.toFixed(0)} to its “ppm” in the YAML file.`],
  ];
  return checks.flatMap(([applies, severity, what, text]) =>
    applies ? { severity, title: `${name} ${what}.`, text } : [],
  );
}

function handleReport(report: HealthReport | null): void {
  health.value = report;
  if (report)
    healthReports.value = [...healthReports.value, { ...report, time: Date.now() / 1000 }].slice(-MAX_REPORTS);
  const { sources = [], outputs = [], networks = [] } = report ?? {};
  const down = [...outputs, ...networks].filter(({ state }) => STATE_SEVERITIES[state] === "bad");
  setNotices(
    "health",
    ...sources.flatMap(noticesFor),
    ...down.map(({ name, reason }): Notice => ({ severity: "warn", title: `${name} is down.`, text: reason ?? "" })),
  );
}

void connected.then(() => poll("health", handleReport));
