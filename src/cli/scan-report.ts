/** The result of a scan, as a table and as YAML to paste into a configuration. */
import { Document, isScalar, visit } from "yaml";
import { formatHertz } from "../common/hertz.js";
import type { Findings, FoundChannel } from "../daemon/scan/findings.js";
import type { SourcePpmEvent } from "../events/discovery.js";

const MAX_TALKGROUPS = 6;

function table(rows: string[][]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join("  ")
      .trimEnd(),
  );
}

function rowOf({
  channel,
  frequency,
  colourCodes,
  system,
  snr,
  frequencyError,
  calls,
  talkgroups,
}: FoundChannel): string[] {
  const groups = talkgroups.slice(0, MAX_TALKGROUPS).join(" ") + (talkgroups.length > MAX_TALKGROUPS ? " …" : "");
  const error = `${frequencyError < 0 ? "" : "+"}${frequencyError} Hz`;
  return [
    frequency === null ? channel : formatHertz(frequency),
    colourCodes.join(" "),
    system,
    `${snr} dB`,
    error,
    String(calls),
    groups,
  ];
}

function crystalLine({ name, ppm, carriers, applied, alternative }: SourcePpmEvent): string {
  if (alternative !== undefined) {
    const doubt = `These frequencies may be off by whole channels: ${name} is off by either ${ppm} or ${alternative} ppm.`;
    return `${doubt} Scan for longer, or scan a second repeater too.`;
  }
  const basis = carriers ? `, measured on ${carriers} ${carriers === 1 ? "carrier" : "carriers"}` : "";
  const remedy = applied ? "dibit corrects for that." : "The frequencies and the YAML allow for that.";
  return `${name} is off by ${ppm} ppm${basis}. ${remedy}`;
}

const uncorrectedLine = (name: string): string =>
  `These frequencies may be off by whole channels: ${name} heard too little to learn its crystal. Scan for longer.`;

function yamlOf(sources: readonly object[]): string[] {
  if (sources.length === 0) return ["Give --center to get the frequencies, and YAML to paste."];
  const document = new Document({ sources });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ flowCollectionPadding: false }).trimEnd().split("\n");
}

export function scanReport({ channels, crystals, uncorrected, configuration }: Findings): string[] {
  if (channels.length === 0) {
    return ["No DMR was found. Most repeaters are silent until used: scan for longer, and check antenna and gain."];
  }
  const heading = ["Frequency", "Colour", "System", "SNR", "Error", "Calls", "Talkgroups"];
  const notes = [...crystals.map(crystalLine), ...uncorrected.map(uncorrectedLine)];
  return [...table([heading, ...channels.map(rowOf)]), ...notes, "", ...yamlOf(configuration)];
}
