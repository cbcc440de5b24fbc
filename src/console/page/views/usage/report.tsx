/** What the pages about usage share. */
import "./usage.css";
import { Download } from "lucide-preact";
import type { VNode } from "preact";
import type { DibitError } from "../../../../common/errors.js";
import type { Period } from "../../../../events/usage.js";
import { EmptyState } from "../../components/basics.js";
import { Time } from "../../components/values.js";
import { exportUrl, type Query } from "../../daemon/api.js";
import type { Loaded } from "../../daemon/hooks.js";
import { usePolled } from "../../daemon/use-polled.js";
import { chosenPeriod, DAY_MS } from "./period.js";

const POLL_SECONDS = 15;

/** Gets `/v1/usage/KIND` for the chosen period. */
export const useUsage = <Body,>(kind: string, query: Query = {}): Loaded<Body> =>
  usePolled(`usage/${kind}`, { ...query, ...chosenPeriod() }, POLL_SECONDS);

export function airtimeText(seconds: number): string {
  const [whole, minutes] = [Math.round(seconds), Math.round(seconds / 60)];
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(minutes / 60).toLocaleString()} h ${minutes % 60} min`;
}

export const percentText = (share: number): string => `${(100 * share).toFixed(share < 0.0995 && share > 0 ? 1 : 0)}%`;

/** Downloads `/v1/usage/KIND` for the chosen period. `content` names it for screen readers. */
export function CsvLink({ kind, query, content }: { kind: string; query?: Query; content: string }): VNode {
  return (
    <a
      class="button small"
      href={exportUrl(`usage/${kind}`, { ...query, ...chosenPeriod() }, "csv")}
      aria-label={`CSV of ${content}`}
    >
      <Download />
      CSV
    </a>
  );
}

/** Says so if the history lacks a day or more of the period, because it is new or has been pruned. */
export function Coverage({ period: { from, storedFrom } }: { period: Period }): VNode | null {
  if (storedFrom === null || Date.parse(storedFrom) < Date.parse(from) + DAY_MS) return null;
  return (
    <p class="coverage quiet">
      The history has no call before <Time time={storedFrom} />.
    </p>
  );
}

export function UsageError({ error }: { error: DibitError }): VNode {
  return (
    <EmptyState title={error.code === "no-history" ? "This needs a history" : "No report"}>{error.message}</EmptyState>
  );
}
