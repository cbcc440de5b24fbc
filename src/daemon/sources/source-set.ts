import { isDeepStrictEqual } from "node:util";
import type { DibitError } from "../../common/errors.js";
import type { Source } from "../messages.js";

/** Runs a source until it ends or is stopped. Resolves with the error that ended it, if any, and never rejects. */
export type RunSource = (source: Source, stop: AbortSignal) => Promise<DibitError | null>;

interface RunningSource {
  source: Source;
  stopper: AbortController;
  ended: Promise<DibitError | null>;
}

/** The running sources, which a reload may change. */
export class SourceSet {
  private running: RunningSource[] = [];
  private changing: Promise<void> = Promise.resolve();

  constructor(
    private readonly run: RunSource,
    private readonly stop: AbortSignal,
  ) {
    stop.addEventListener("abort", () => {
      for (const { stopper } of this.running) stopper.abort();
    });
  }

  /** Unchanged sources keep running. Removed ones close before new ones open, which may need the same tuner. */
  change(sources: readonly Source[]): Promise<void> {
    this.changing = this.changing.then(async () => {
      const removed = this.running.filter((old) => !sources.some((source) => isDeepStrictEqual(source, old.source)));
      for (const { stopper } of removed) stopper.abort();
      await Promise.all(removed.map(({ ended }) => ended));
      const kept = this.running.filter((old) => !removed.includes(old));
      const added = sources.filter(({ name }) => !kept.some((old) => old.source.name === name));
      this.running = [...kept, ...(this.stop.aborted ? [] : added.map((source) => this.start(source)))];
    });
    return this.changing;
  }

  /** Settles when the present sources have all ended, with the first error among them. */
  async ended(): Promise<DibitError | undefined> {
    await this.changing;
    return (await Promise.all(this.running.map(({ ended }) => ended))).find((error) => error !== null);
  }

  private start(source: Source): RunningSource {
    const stopper = new AbortController();
    return { source, stopper, ended: this.run(source, stopper.signal) };
  }
}
