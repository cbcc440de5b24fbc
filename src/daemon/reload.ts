import { isDeepStrictEqual } from "node:util";
import { DibitError } from "../common/errors.js";
import type { Log } from "../common/log.js";
import { type Config, loadConfig } from "../config/load.js";
import type { SourcePlan } from "../config/plan.js";
import { isTuner } from "../sdr/sources.js";

const RELOADED_KEYS: readonly string[] = [
  "sources",
  "transmit",
  "radios",
  "talkgroups",
  "names",
] satisfies (keyof Config)[];

/** Reads the new lists, which may throw. Returns a function that puts them and the new sources to use. */
type Prepare = (config: Config) => () => void;

const isFile = ({ spec }: SourcePlan): boolean => !isTuner(spec);

/** File sources stay as they are: a reopened recording would give its events twice, and a pipe cannot be reopened. */
function merge(running: Config, read: Config): { config: Config; ignored: string[] } {
  const keys = new Set([...Object.keys(running), ...Object.keys(read)]) as Set<keyof Config>;
  const ignored: string[] = [...keys].filter(
    (key) => !RELOADED_KEYS.includes(key) && !isDeepStrictEqual(running[key], read[key]),
  );
  const files = running.sources.filter(isFile);
  const tuners = read.sources.filter((source) => !isFile(source) && !files.some(({ name }) => name === source.name));
  if (!isDeepStrictEqual(files, read.sources.filter(isFile))) ignored.push("sources of type file");
  const { radios, talkgroups, names } = read;
  return { config: { ...running, radios, talkgroups, names, sources: [...files, ...tuners] }, ignored };
}

/** A reload that is ready, and can no longer fail. */
export interface PreparedReload {
  apply(): void;
  warnings: string[];
}

export type PrepareReload = (read: Config) => Promise<PreparedReload>;

/** Reads the configuration at the start, and again at each SIGHUP. Reloads run one at a time, and wait for `begin`. */
export class Reloader {
  running: Promise<Config>;
  begin: (prepare: Prepare) => void = () => {};
  private readonly begun = new Promise<Prepare>((resolve) => {
    this.begin = resolve;
  });
  private latest: Promise<unknown> = this.begun;
  private isQueued = false;

  /** `override` puts a command's flags in place of the file's keys. */
  constructor(
    private readonly path: string,
    private readonly override: (config: Config) => Promise<Config>,
    private readonly log: Log,
  ) {
    process.on("SIGHUP", () => {
      if (!this.isQueued) this.inTurn(() => this.reload());
      this.isQueued = true;
    });
    this.running = loadConfig(path).then(override);
  }

  /** Runs `task` while no other reload is under way. */
  inTurn<Result>(task: (prepare: PrepareReload) => Promise<Result>): Promise<Result> {
    const result = this.latest.then(() => task((read) => this.prepare(read)));
    this.latest = result.catch(() => {});
    return result;
  }

  private async prepare(read: Config): Promise<PreparedReload> {
    const { config, ignored } = merge(await this.running, await this.override(read));
    const applyToDaemon = (await this.begun)(config);
    return {
      apply: () => {
        applyToDaemon();
        this.running = Promise.resolve(config);
      },
      warnings: ignored.length ? [`These changes take a restart: ${ignored.join(", ")}.`] : [],
    };
  }

  private async reload(): Promise<void> {
    this.isQueued = false;
    try {
      const { apply, warnings } = await this.prepare(await loadConfig(this.path));
      apply();
      for (const warning of warnings) this.log.warn(warning);
      this.log.info(`Reloaded ${this.path}.`);
    } catch (error) {
      this.log.error(`Nothing is reloaded: ${error instanceof DibitError ? error.message : error}`);
    }
  }
}
