import type { EventOf } from "../../../../client/protocol.js";
import { partyText, sourceOf } from "../../components/party.js";

export type Position = EventOf<"position">;

const MAX_LABEL_LENGTH = 24;
/** Between two reports that are further apart, the way that the radio took is unknown. */
const MAX_GAP_MS = 30 * 60_000;
/** Each is distinct on a light map, and on the grid in both themes. */
const COLOURS = ["#0e8fa3", "#d9480f", "#7950f2", "#2b9348", "#d6336c", "#1c7ed6", "#b8860b"];

export interface Trail {
  id: number | null;
  label: string;
  colour: string;
  /** Newest first. */
  positions: Position[];
}

/** One for each radio. Positions without a source may be from different radios, so only the latest is kept. */
export function trailsOf(newestFirst: Position[]): Trail[] {
  const trails = new Map<Trail["id"], Trail>();
  for (const position of newestFirst) {
    const id = position.source;
    if (id !== null) trails.get(id)?.positions.push(position);
    if (trails.has(id)) continue;
    const label = partyText(sourceOf(position)).slice(-MAX_LABEL_LENGTH);
    trails.set(id, { id, label, colour: COLOURS[(id ?? 0) % COLOURS.length], positions: [position] });
  }
  return [...trails.values()];
}

/** Splits a trail wherever the radio did not report for long. */
export function legsOf({ positions }: Trail): Position[][] {
  const times = positions.map(({ time }) => Date.parse(time));
  const starts = times.flatMap((time, n) => (n === 0 || times[n - 1] - time > MAX_GAP_MS ? n : []));
  return starts.map((start, n) => positions.slice(start, starts[n + 1]));
}
