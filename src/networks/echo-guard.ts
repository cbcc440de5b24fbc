import { setLatest } from "../common/set-latest.js";
import type { Parties } from "../dmr/network/network-burst.js";

export type Side = "air" | "network";

interface Talker {
  /** Where it was heard first, and when it was last heard there. */
  side: Side;
  heardAt: number;
  echoedAt: number;
}

const MAX_TALKERS = 1024;

/** Seconds. An echo that has begun lasts until it pauses for this long. */
const PAUSE = 0.3;

/**
 * Breaks loops. One radio is on the air here or on a network, never both, so whichever side hears it second hears an
 * echo: a master that returns our traffic, or a receiver within range of a transmitter on the same network.
 */
export class EchoGuard {
  private readonly talkers = new Map<string, Talker>();

  /** `delay` is the longest time after which an echo can begin on this side. Times are in seconds. */
  isEcho(side: Side, { source, destination, group }: Parties, now: number, delay: number): boolean {
    const { talkers } = this;
    const key = `${source} ${destination} ${group}`;
    const last = talkers.get(key);
    if (last && last.side !== side && (now - last.heardAt < delay || now - last.echoedAt < PAUSE)) {
      last.echoedAt = now;
      return true;
    }
    const echoedAt = last?.side === side ? last.echoedAt : -Infinity;
    setLatest(talkers, key, { side, heardAt: now, echoedAt }, MAX_TALKERS);
    return false;
  }
}
