const WAITS_SECONDS = [0.25, 0.5, 1, 2, 4, 8, 15, 30];

/** Seconds to wait after `failures` earlier failures in a row: `first`, then about twice as long each time. */
export function backOffSeconds(failures: number, first: number, longest = 30): number {
  const waits = WAITS_SECONDS.filter((wait) => wait >= first);
  return Math.min(waits[failures] ?? longest, longest);
}

/**
 * The back-off is reset for a device or connection that has stayed open this long. Opening is not enough: two logins
 * with one name may be closing each other.
 */
export const STABLE_MS = 60_000;
