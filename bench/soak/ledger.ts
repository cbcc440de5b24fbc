/** Keeps the truth of what was sent, and what dibit has reported of it. */
import type { CallEndEvent } from "../../src/events/calls.js";
import type { DibitEvent } from "../../src/events/index.js";
import type { Dongle } from "./dongle.js";
import { LINKED_TALKGROUP, REPEATER, type SentCall, SITE, STRETCH_SECONDS, type TunerName } from "./traffic.js";

/** Seconds that a tuner may take after it has opened, to set its gain and to find its control channel. */
const RECOVERY = 2;

export interface Balance {
  expected: number;
  missing: string[];
  /** Doubled, different from what was sent, or never sent. */
  extra: string[];
  /** Left out of the others, because an outage has cut them. */
  excused: number;
}

/** Each of `expected` must be among `found` once. */
export function balance(expected: readonly string[], found: readonly string[]): Balance {
  const missing = new Set(expected);
  const extra = found.filter((each) => !missing.delete(each));
  return { expected: expected.length, missing: [...missing], extra, excused: 0 };
}

/** `stretch` is given where a radio talks more than once in the day. */
export type Call = Pick<CallEndEvent, "source" | "destination" | "bursts"> & { stretch?: number };

/** `linked` says whether dibit was logged in to the master. */
type AirCall = SentCall & { stretch: number; linked: boolean };

const talkerOf = ({ source, stretch }: Call): string => (stretch === undefined ? `${source}` : `${stretch}: ${source}`);

/** A call counts only with every burst. One that is `cut` may come in part, in two parts or not at all. */
function balanceCalls(sent: readonly Call[], found: readonly Call[], cut: readonly Call[] = []): Balance {
  const excused = new Set(cut.map(talkerOf));
  const entries = (calls: readonly Call[]): string[] =>
    calls
      .filter((call) => !excused.has(talkerOf(call)))
      .map((call) => `${talkerOf(call)} to ${call.destination}, ${call.bursts} bursts`);
  return { ...balance(entries(sent), entries(found)), excused: excused.size };
}

export class Ledger {
  readonly ends: CallEndEvent[] = [];
  /** By the events' type. */
  readonly counts = new Map<string, number>();
  /** From frequencies that hold no DMR. */
  readonly falseEvents: string[] = [];
  /** Each tuner's latest, in ppm. */
  readonly estimates = new Map<string, number>();
  private readonly sent: AirCall[] = [];
  private readonly heard: Call[] = [];
  private readonly sentByNetwork: Call[] = [];
  /** The number of each dongle's connection that the events come from. */
  private readonly connection = { site: -1, town: -1 };

  constructor(private readonly dongles: Record<TunerName, Dongle>) {}

  onAir(stretch: number, calls: readonly SentCall[], linked: boolean): void {
    this.sent.push(...calls.map((call) => ({ ...call, stretch, linked })));
  }

  onNetwork(call: Call): void {
    this.sentByNetwork.push(call);
  }

  onEvent(event: DibitEvent): void {
    this.counts.set(event.type, (this.counts.get(event.type) ?? 0) + 1);
    if (event.type === "source.opened") this.connection[event.name as TunerName]++;
    if (event.type === "source.ppm") this.estimates.set(event.name, event.ppm);
    if ("frequency" in event && event.frequency && ![REPEATER, ...SITE].includes(event.frequency))
      this.falseEvents.push(JSON.stringify(event));
    if (event.type === "call.end") this.onCallEnd(event);
  }

  airToEvents(): Balance {
    const cut = this.sent.filter((call) => !this.isReceived(call));
    return balanceCalls(this.sent, this.heard, cut);
  }

  networkToEvents(): Balance {
    const heard = this.ends.filter(({ network }) => network);
    return balanceCalls(this.sentByNetwork, heard);
  }

  airToNetwork(received: readonly Call[]): Balance {
    const sent = this.sent.filter(({ destination }) => destination === LINKED_TALKGROUP);
    const cut = sent.filter((call) => !call.linked || !this.isReceived(call));
    const untimed = ({ stretch: _, ...call }: Call): Call => call;
    return balanceCalls(sent.map(untimed), received, cut.map(untimed));
  }

  private onCallEnd(end: CallEndEvent): void {
    this.ends.push(end);
    if (end.network) return;
    const tuner = end.frequency === REPEATER ? "town" : "site";
    const time = this.dongles[tuner].airTime(this.connection[tuner], end.streamTime);
    this.heard.push({ ...end, stretch: Math.floor(time / STRETCH_SECONDS) });
  }

  /** Whether its tuner was connected throughout. */
  private isReceived({ tuner, stretch, from, until }: AirCall): boolean {
    const start = stretch * STRETCH_SECONDS;
    return this.dongles[tuner].connections.some(
      (connection) => connection.from + RECOVERY <= start + from && start + until <= connection.until,
    );
  }
}
