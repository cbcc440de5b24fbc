import { isDeepStrictEqual } from "node:util";
import type { DibitError } from "../common/errors.js";
import type { Source } from "./messages.js";

/** Runs a source until it ends or is stopped. Gives the fault that broke it off, and never rejects. */
export type RunSource = (source: Source, stop: AbortSignal) => Promise<DibitError | null>;

interface Running {
  source: Source;
  stopper: AbortController;
  ended: Promise<DibitError | null>;
}

/** The sources that are being received. The set may be changed while they run. */
export class Receivers {
  private running: Running[] = [];
  private changing: Promise<void> = Promise.resolve();

  constructor(
    private readonly run: RunSource,
    private readonly stop: AbortSignal,
  ) {
    stop.addEventListener("abort", () => {
      for (const { stopper } of this.running) stopper.abort();
    });
  }

  /** Sources that have not changed run on undisturbed. The others close first, as a new one may want their tuner. */
  change(sources: readonly Source[]): Promise<void> {
    this.changing = this.changing.then(async () => {
      const leaving = this.running.filter((old) => !sources.some((source) => isDeepStrictEqual(source, old.source)));
      for (const { stopper } of leaving) stopper.abort();
      await Promise.all(leaving.map(({ ended }) => ended));
      const staying = this.running.filter((old) => !leaving.includes(old));
      const coming = sources.filter(({ name }) => !staying.some((old) => old.source.name === name));
      this.running = [...staying, ...(this.stop.aborted ? [] : coming.map((source) => this.start(source)))];
    });
    return this.changing;
  }

  /** Settles when the present sources have all ended, with the first fault among them. */
  async ended(): Promise<DibitError | undefined> {
    await this.changing;
    return (await Promise.all(this.running.map(({ ended }) => ended))).find((fault) => fault !== null);
  }

  private start(source: Source): Running {
    const stopper = new AbortController();
    return { source, stopper, ended: this.run(source, stopper.signal) };
  }
}
