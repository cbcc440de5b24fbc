/** Turns a client's change into edits of the YAML file. */
import { relative } from "node:path";
import type { z } from "zod";
import { includesChannel } from "../../alerts/traffic.js";
import { formatHertz } from "../../common/hertz.js";
import type { YamlEdit, YamlPath } from "../../config/editing/yaml-text.js";
import type { Config } from "../../config/load.js";
import type { SourcePlan } from "../../config/plan.js";
import { listOf, mappingOf } from "../../schema/unchecked.js";
import { isTuner } from "../../sdr/sources.js";
import { type configChange, refusal } from "./requests.js";

export type Change = z.infer<typeof configChange>;

/** The file as it is now. */
export interface EditedFile {
  folder: string;
  config: Config;
  /** Its `sources` as they are written, without defaults. */
  entries: unknown[];
}

/** The field that is blamed if the file is invalid after a change. */
export function fieldOf(change: Change, errorPath: readonly PropertyKey[]): string | undefined {
  if (change.type === "add-channel") return errorPath.at(-1) === "name" ? "name" : "frequency";
  if (change.type === "set-gain") return "gain";
  return "name" in change ? "name" : undefined;
}

interface FoundTuner {
  source: SourcePlan;
  path: YamlPath;
  /** Writes out the channel at the centre, which a source has only while it lists none. */
  listCenter: YamlEdit[];
}

function findTuner(
  { config, entries }: EditedFile,
  field: string,
  matches: (source: SourcePlan) => boolean,
): FoundTuner {
  const source = config.sources.find(matches);
  if (!source) throw refusal(field, `The YAML file has no such ${field}.`);
  if (!isTuner(source.spec)) throw refusal(field, "Only a tuner can be changed while dibit runs.");
  const index = entries.map(mappingOf).findIndex(({ name, type }) => String(name ?? type).trim() === source.name);
  const path = ["sources", index];
  const unlisted = listOf(mappingOf(entries[index]).channels).length === 0 ? source.channels : [];
  const listCenter = unlisted.map(({ name, frequency }) => appendChannel(path, name, frequency ?? 0));
  return { source, path, listCenter };
}

function appendChannel(source: YamlPath, name: string | undefined, frequency: number): YamlEdit {
  const value = { ...(name && { name }), frequency: formatHertz(frequency) };
  return { action: "append", path: [...source, "channels"], value };
}

/** For a change after which its name is gone. */
function findChannel(file: EditedFile, channel: string): FoundTuner {
  const isIt = ({ name }: { name: string }): boolean => name === channel;
  const found = findTuner(file, "channel", ({ channels }) => channels.some(isIt));
  const alert = file.config.alerts?.find(({ channels = [] }) => includesChannel(channels, channel));
  if (alert) throw refusal("channel", `The alert "${alert.name}" depends on this channel. Change both by hand.`);
  return { ...found, path: [...found.path, "channels", found.source.channels.findIndex(isIt)] };
}

export function editsOf(change: Change, file: EditedFile): YamlEdit[] {
  switch (change.type) {
    case "add-channel": {
      const { source, path, listCenter } = findTuner(file, "source", ({ name }) => name === change.source);
      const twin = source.channels.find(({ frequency }) => frequency === change.frequency);
      if (twin) throw refusal("frequency", `The channel "${twin.name}" is already at this frequency.`);
      return [...listCenter, appendChannel(path, change.name, change.frequency)];
    }
    case "rename-channel": {
      const { path, listCenter } = findChannel(file, change.channel);
      return [...listCenter, { action: "set", path: [...path, "name"], value: change.name }];
    }
    case "remove-channel": {
      const { source, path } = findChannel(file, change.channel);
      if (source.channels.length > 1 || source.discover) return [{ action: "remove", path }];
      throw refusal("channel", "This is its tuner's only channel. Add another first.");
    }
    case "set-gain": {
      const { path } = findTuner(file, "source", ({ name }) => name === change.source);
      return [{ action: "set", path: [...path, "gain"], value: change.gain }];
    }
    case "set-name": {
      const path = ["names", change.kind, change.id];
      if (change.name !== null) return [{ action: "set", path, value: change.name }];
      return change.id in file.config.names[change.kind] ? [{ action: "remove", path }] : [];
    }
    case "remove-list": {
      const index = file.config[change.kind].findIndex((path) => relative(file.folder, path) === change.path);
      if (index < 0) throw refusal("path", "The YAML file has no such list.");
      return [{ action: "remove", path: [change.kind, index] }];
    }
  }
}
