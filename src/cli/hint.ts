import { formatHertz } from "../common/hertz.js";
import type { ChannelPlan } from "../config/plan.js";
import type { DibitEvent } from "../events/index.js";
import type { SourceOpenedEvent } from "../events/sources.js";
import type { EventFeed, Output } from "../outputs/output.js";

/** Above this rate a recording holds many channels, and the one of interest is seldom at its centre. */
const WIDE_RATE = 100_000;

function checksFor({ signal, rate, center }: SourceOpenedEvent, { frequency }: ChannelPlan): string[] {
  if (rate === null) return ["Each line of a burst log must be one burst: 33 octets in hex, as they were sent."];
  const readAs = `It was read as ${signal === "iq" ? "IQ" : "discriminator audio"} at ${formatHertz(rate, "S/s")}.`;
  const checks = [`${readAs} If that is wrong, give --format and --rate.`];
  if (signal === "discriminator") {
    checks.push("The audio must come straight from the discriminator, without de-emphasis or filters.");
  } else if (frequency !== null) {
    checks.push("Check --center and --channel: a carrier is found up to 4 kHz from where it is expected.");
  } else {
    const where = center === null ? "the centre" : `the centre (${formatHertz(center)})`;
    const flags = center === null ? "--center and --channel" : "--channel";
    checks.splice(rate > WIDE_RATE ? 0 : 1, 0, `Only ${where} was tried. For a carrier elsewhere, give ${flags}.`);
  }
  return checks;
}

/** Says what to try when a recording has given no traffic. */
export class Hint implements Output {
  private opened?: SourceOpenedEvent;
  private heard = false;
  private synced = false;
  private clipped = false;

  constructor(private readonly channel: ChannelPlan) {}

  start(feed: EventFeed): void {
    feed.events.subscribe((event) => this.note(event));
  }

  /** Null if there was traffic. */
  advice(): string | null {
    const { opened } = this;
    if (this.heard || !opened) return null;
    const { colourCodes, slots } = this.channel;
    const checks = [
      ...(colourCodes || slots ? ["Try without --colour-code and --slot."] : []),
      ...(this.clipped ? ["The recording is clipped. Record with less gain."] : []),
      ...(this.synced ? ["Add --events burst to see every burst."] : checksFor(opened, this.channel)),
    ];
    const finding = this.synced ? "A DMR carrier was found, but no calls or data." : "No DMR traffic was found.";
    return [`dibit: ${finding}`, ...checks].join("\n  ");
  }

  private note(event: DibitEvent): void {
    if (event.type === "source.opened") this.opened = event;
    else if (event.type === "source.clipping") this.clipped = true;
    else if (event.type.startsWith("channel.")) this.synced = true;
    else if ("channel" in event && !(event.type === "burst" && event.integrity === "failed")) this.heard = true;
  }
}
