import type { NamesConfig } from "../config/names.js";
import type { Stage } from "../daemon/bus.js";

export type NameFlags = Partial<NamesConfig>;

/** A flag overrules its key in the YAML. Without any list, nothing is loaded. */
export async function nameStages(
  flags: NameFlags,
  config: NameFlags,
  warn: (message: string) => void,
): Promise<Stage[]> {
  const { radios = config.radios ?? [], talkgroups = config.talkgroups ?? [] } = flags;
  if (radios.length + talkgroups.length === 0) return [];
  const { readNames } = await import("../outputs/names/list.js");
  const { addNames } = await import("../outputs/names/stage.js");
  return [addNames({ radios: readNames(radios, warn), talkgroups: readNames(talkgroups, warn) })];
}
