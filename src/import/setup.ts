/** What the reader of each program's file gives. Frequencies are in Hz. */
import type { ListKind } from "../names/entry.js";
import type { SourceSpec } from "../sdr/sources.js";

export const SYSTEMS = ["tier3", "capacity-max", "capacity-plus", "connect-plus", "xpt"] as const;

export type System = (typeof SYSTEMS)[number];

export interface Carrier {
  name: string;
  frequency: number;
}

export interface Site {
  name: string;
  /** Set only if the file or the user says so. */
  system?: System;
  network?: number;
  site?: number;
  control: number[];
  /** By dibit's channel numbers. */
  channels: Map<number, number>;
  /** If set, the plan is kept, but no tuner looks for the site. */
  isDisabled?: boolean;
}

export interface Tuner {
  type: SourceSpec["type"];
  /** The source's other YAML keys. */
  keys: Record<string, string | number | boolean | undefined>;
  center: number;
  rate: number;
  carriers: Carrier[];
}

/** What the user hears and keeps. The lists are of talkgroups. */
export interface Listening {
  /** Highest first. */
  priority: number[];
  mute: number[];
  /** Neither played nor kept. */
  lockout: number[];
  records: boolean;
}

export interface Setup extends Partial<Record<ListKind, string[]>> {
  /** What the file is: "an sdrtrunk playlist". */
  format: string;
  tuners?: Tuner[];
  /** Conventional channels for which the file names no tuner. */
  carriers?: Carrier[];
  sites?: Site[];
  /** Set for a program that plays the calls. */
  listening?: Listening;
}

export interface ImportOptions {
  /** What the YAML calls the imported file, if that is also a list of names. Without it, the names are left out. */
  path?: string;
  /** Reads a file that the imported one names, or throws a DibitError. Without it, no other file is read. */
  open?(written: string): { path: string; text: string };
  /** The trunking system, for a file that does not say. */
  system?: System;
}

export interface Context extends ImportOptions {
  /** Records what is not carried over, or had to be assumed. */
  omit(message: string): void;
}
