import { takeWhile } from "rxjs";
import type { EventFeed, Output } from "../bus/output.js";
import { formatHertz } from "../common/hertz.js";
import { type Diagnosis, diagnose } from "../diagnosis/diagnose.js";
import { noObservations, type Observations, observe, type WatchedChannel } from "../diagnosis/observe.js";
import type { DibitEvent } from "../events/index.js";

/** Seconds from a finding's first sign. Until the crystal is learned, DMR looks like any other signal for this long. */
const CONFIRMATION_DELAY = 4;

/** Hz. From the CB band to the top of the 23 cm band. */
const DMR_RANGE = { min: 26e6, max: 1300e6 };

/** Null unless the frequency looks like a slip of the unit or the decimal point. It may yet be a receiver's IF. */
export function doubtAbout(frequency: number): string | null {
  if (DMR_RANGE.min <= frequency && frequency <= DMR_RANGE.max) return null;
  const meant = frequency * 10 ** (8 - Math.floor(Math.log10(frequency)));
  return `DMR is not used on ${formatHertz(frequency)}. Did you mean ${formatHertz(meant)}?`;
}

function lineOf({ name }: WatchedChannel, { finding, advice, frequency }: Diagnosis): string {
  return `${name}: ${finding} ${frequency === undefined ? advice : `Try: dibit listen ${frequency / 1e6}`}`;
}

/** Says what it sees on each channel, each finding once, until something is decoded or discovered. */
export class ListenAdvice implements Output {
  private channels: Observations[];
  /** When each finding was first made, on the sample clock. */
  private readonly firstSeen = new Map<string, number>();
  private readonly said = new Set<string>();

  constructor(
    channels: readonly WatchedChannel[],
    private readonly say: (line: string) => void,
  ) {
    this.channels = channels.map(noObservations);
  }

  start(feed: EventFeed): void {
    const release = feed.request(["spectrum"]);
    feed.events.pipe(takeWhile((event) => !this.isDoneAfter(event))).subscribe({ complete: release });
  }

  private isDoneAfter(event: DibitEvent): boolean {
    this.channels = this.channels.map((seen) => observe(seen, event));
    if (event.type === "channel.found") return true;
    if (event.type === "source.opened") this.firstSeen.clear();
    if (event.type !== "spectrum") return false;
    // What is decoded first may prove to be a neighbour's, so traffic has to be confirmed like any other finding.
    return this.channels.map((seen) => this.report(seen)).includes("traffic");
  }

  /** Returns the channel's finding once it is confirmed. */
  private report(seen: Observations): Diagnosis["cause"] | "traffic" | null {
    const diagnosis = diagnose(seen);
    const cause = diagnosis?.cause ?? "traffic";
    const key = `${seen.channel.name} ${cause} ${diagnosis?.frequency}`;
    const since = this.firstSeen.get(key) ?? seen.time;
    this.firstSeen.set(key, since);
    if (seen.time - since < CONFIRMATION_DELAY) return null;
    if (diagnosis && !this.said.has(key)) this.say(lineOf(seen.channel, diagnosis));
    this.said.add(key);
    return cause;
  }
}
