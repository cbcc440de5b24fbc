/** Notices a radio that is programmed so that its calls reach no network. Nothing else would tell its owner. */
import type { DibitEvent } from "../events/index.js";
import type { LinkedChannel } from "./network-type.js";

/** `event` is from the linked channel, and `colourCode` is the only one that is passed on. Null if all is well. */
export function adviceOn(event: DibitEvent, { station }: LinkedChannel, colourCode: number | null): string | null {
  if (event.type === "csbk" && event.name === "BS_Dwn_Act" && station?.mode === "direct")
    return "A radio tries to wake a repeater, but this is a simplex hotspot. Program its channel as simplex.";
  if (event.type !== "call.start" || colourCode === null || event.colourCode === colourCode) return null;
  return `Calls with colour code ${event.colourCode} are not passed on. Program the radio with colour code ${colourCode}.`;
}
