/** The main thread's side of `follow`: runs the policy on the sources' events, and sends its tunings to their workers. */
import { type MonoTypeOperatorFunction, map, pipe, Subject, tap } from "rxjs";
import type { Publication } from "../../bus/bus.js";
import { runReducer } from "../../dmr/reducer.js";
import type { TrunkingOptions, TrunkingReducerState } from "../../dmr/trunking/index.js";
import { ChannelMapFile } from "./channel-map-file.js";
import { planWarnings } from "./plan-warnings.js";
import { type Decision, followPolicy } from "./policy.js";
import type { TuneCommand } from "./tuning.js";

type Send = (command: TuneCommand) => void;

export class Follower {
  /** Takes the place of `followTrunking` on the bus. */
  readonly stage: MonoTypeOperatorFunction<Publication>;
  private readonly workers = new Map<string, Send>();
  private readonly maps: ChannelMapFile;

  constructor(
    options: TrunkingOptions,
    warn: (message: string) => void,
    onState?: (state: TrunkingReducerState) => void,
  ) {
    this.maps = new ChannelMapFile(warn);
    const decisions = new Subject<Decision>();
    decisions.pipe(runReducer(planWarnings(options.sites ?? []))).subscribe(warn);
    this.stage = pipe(
      runReducer(followPolicy({ ...options, learned: this.maps.restored }), ({ trunking }) => onState?.(trunking)),
      tap((decision) => decisions.next(decision)),
      map(({ batch, retunes, trunking }) => {
        for (const { source, tuning } of retunes) this.workers.get(source)?.({ kind: "tune", tuning });
        this.maps.update(trunking);
        return batch;
      }),
    );
  }

  /** Call it before the source's `source.opened` is published. */
  attach(source: string, send: Send): void {
    this.workers.set(source, send);
  }

  close(): void {
    this.maps.save();
  }
}
