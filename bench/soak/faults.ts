/** What goes wrong, and when. */
import type { Rig } from "./rig.js";

interface Fault {
  /** It happens once in this many hours. dibit's back-off runs on the wall clock, and would grow if it were more often. */
  hours: number;
  minute: number;
  apply(rig: Rig): void;
}

const FAULTS: Fault[] = [
  { hours: 4, minute: 5, apply: ({ dongles }) => dongles.site.disconnect() },
  { hours: 4, minute: 125, apply: ({ dongles }) => dongles.site.hang() },
  { hours: 4, minute: 45, apply: ({ dongles }) => dongles.town.hang() },
  { hours: 4, minute: 165, apply: ({ dongles }) => dongles.town.disconnect() },
  { hours: 3, minute: 15, apply: ({ master }) => master.leave() },
  { hours: 3, minute: 35, apply: ({ master }) => master.comeBack() },
  { hours: 1, minute: 10, apply: ({ uploads }) => uploads.leave() },
  { hours: 1, minute: 25, apply: ({ uploads }) => uploads.comeBack() },
  { hours: 2, minute: 8, apply: ({ client }) => client.stall() },
  { hours: 2, minute: 55, apply: ({ client }) => client.resume() },
];

/** Applies those that are due from `from` until `until`, in seconds. Each time, a fault is 2 s later in its stretch. */
export function injectFaults(rig: Rig, from: number, until: number): void {
  for (const { hours, minute, apply } of FAULTS) {
    const turn = Math.floor(from / 3600 / hours);
    const due = 3600 * hours * turn + 60 * minute + 5.5 + 2 * turn;
    if (from <= due && due < until) apply(rig);
  }
}
