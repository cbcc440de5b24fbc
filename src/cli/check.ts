import { formatHertz } from "../common/hertz.js";
import { loadConfig } from "../config/load.js";
import type { ChannelPlan, SourcePlan } from "../config/plan.js";
import { printable } from "../outputs/printable.js";

function channelLine({ name, frequency, colourCodes, slots }: ChannelPlan): string {
  const facts = [
    frequency === null ? "at the centre" : formatHertz(frequency),
    colourCodes ? `colour code ${colourCodes.join(" or ")}` : "any colour code",
    slots ? `slot ${slots.join(" and ")}` : "both slots",
  ];
  return `  ${name}: ${facts.join(", ")}`;
}

function sourceLines({ name, spec, channels }: SourcePlan): string[] {
  const what =
    spec.type === "file" ? spec.path : `${spec.type} at ${formatHertz(spec.center)}, ${formatHertz(spec.rate, "S/s")}`;
  return [`${name}: ${what}`, ...channels.map(channelLine)];
}

/** Shows how the file was understood, the centres that were chosen included. */
export async function check(path: string): Promise<void> {
  const { sources } = await loadConfig(path);
  console.log([`${path} is valid.`, ...sources.flatMap(sourceLines)].map(printable).join("\n"));
}
