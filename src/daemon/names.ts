/** The names of radios and talkgroups: those in the YAML file itself, and then those of its lists. */
import { statSync } from "node:fs";
import { BehaviorSubject } from "rxjs";
import type { Stage } from "../bus/bus.js";
import type { Warn } from "../common/errors.js";
import type { NamesConfig } from "../config/names.js";
import type { ListKind } from "../names/entry.js";
import { readLists } from "../names/list.js";
import type { NameIndex } from "../names/name-index.js";
import { addNames, type NameLists } from "../names/stage.js";

/** Changes whenever the file does. A file that cannot be found is left for its reader to report. */
function versionOf(path: string): string {
  try {
    const { ino, size, ctimeNs } = statSync(path, { bigint: true });
    return `${path} ${ino} ${size} ${ctimeNs}`;
  } catch {
    return path;
  }
}

export class Names {
  /** Adds the names to the events. */
  readonly stage: Stage;
  private readonly lists: BehaviorSubject<NameLists>;
  /** A large list takes a second, so it is read again only if it has changed. */
  private readonly cache = new Map<ListKind, { version: string; index: NameIndex }>();

  constructor(
    config: Partial<NamesConfig>,
    private readonly warn: Warn,
  ) {
    this.lists = new BehaviorSubject(this.read(config));
    this.stage = addNames(this.lists);
  }

  readonly current = (): NameLists => this.lists.value;

  /** Reads the lists for a reload, which may throw. Returns a function that puts them to use. */
  prepare(config: Partial<NamesConfig>): () => void {
    const lists = this.read(config);
    return () => this.lists.next(lists);
  }

  private read(config: Partial<NamesConfig>): NameLists {
    return { radios: this.readKind(config, "radios"), talkgroups: this.readKind(config, "talkgroups") };
  }

  private readKind(config: Partial<NamesConfig>, kind: ListKind): NameLists[ListKind] {
    const [paths, own] = [config[kind] ?? [], config.names?.[kind] ?? {}];
    const version = paths.map(versionOf).join("\n");
    const cached = this.cache.get(kind);
    const index = cached?.version === version ? cached.index : readLists(paths, kind, this.warn).names;
    this.cache.set(kind, { version, index });
    return { get: (address) => own[address] ?? index.get(address) };
  }
}
