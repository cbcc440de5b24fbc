/** Decodes a channel where the tuner's crystal puts it. */
import {
  concat,
  connect,
  defer,
  distinctUntilChanged,
  filter,
  identity,
  ignoreElements,
  map,
  merge,
  mergeMap,
  type Observable,
  type OperatorFunction,
  of,
  pairwise,
  pipe,
  startWith,
  switchMap,
  takeUntil,
  tap,
  toArray,
  withLatestFrom,
} from "rxjs";
import { untilEndOf } from "../common/until-end.js";
import { burstDecoding } from "../dmr/burst/decode.js";
import type { ChannelObserver } from "./channel-observer.js";
import { apparentOffset, isJump } from "./crystal/correction.js";
import type { Crystal } from "./crystal/estimate.js";
import { holdUntilLocked } from "./crystal/hold.js";
import { type BurstDecoding, decodeAt, withErrorShifted } from "./decode-at.js";
import type { Discovery, NamedChannel } from "./discovery/discover.js";
import { type ChannelSignal, type InterpreterInput, interpret } from "./interpret.js";
import type { ChannelSettings, ReceiverEvent } from "./settings.js";
import type { ReceiverStep } from "./steps.js";

type Events = Observable<ReceiverEvent>;

/** What a receiver's channels share. */
export interface ChannelContext {
  steps: Observable<ReceiverStep>;
  /** Hz; 0 if unknown. */
  center: number;
  /** ppm. The present value comes on subscription. */
  corrections: Observable<number>;
  nextCallIdPrefix(): string;
}

const offsetsOf = ({ offset }: ChannelSettings, { center, corrections }: ChannelContext): Observable<number> =>
  corrections.pipe(
    map((ppm) => apparentOffset(offset, center, ppm)),
    distinctUntilChanged(),
  );

const jumpsOf = ({ center, corrections }: ChannelContext): Observable<unknown> =>
  corrections.pipe(
    pairwise(),
    filter(([before, after]) => isJump(before, after, center)),
  );

/** Runs `decode` on the steps up to the next jump, which ends its calls. */
function untilJump(jumps: Observable<unknown>, decode: OperatorFunction<ReceiverStep, ReceiverEvent>): typeof decode {
  return (steps) =>
    defer(() => {
      let hasJumped = false;
      const jump = jumps.pipe(
        tap(() => {
          hasJumped = true;
        }),
      );
      return steps.pipe(
        takeUntil(jump),
        decode,
        map((event) => (hasJumped && event.type === "call.end" ? { ...event, reason: "retuned" as const } : event)),
      );
    });
}

/** After a jump the channel holds another carrier, so it starts afresh. */
function betweenJumps(context: ChannelContext, decode: () => OperatorFunction<ReceiverStep, ReceiverEvent>): Events {
  const jumps = jumpsOf(context);
  return jumps.pipe(
    startWith(null),
    untilEndOf(context.steps),
    mergeMap(() => context.steps.pipe(untilJump(jumps, decode()))),
  );
}

/** With `crystal`, a carrier that may be a neighbour's waits until that is known. */
export function decodeChannel(
  channel: ChannelSettings,
  context: ChannelContext,
  crystal?: Observable<Crystal>,
  observe?: (signal: ChannelSignal) => void,
): Events {
  const hold = crystal ? holdUntilLocked(crystal, context.center + channel.offset) : identity;
  return betweenJumps(context, () =>
    pipe(
      decodeAt(offsetsOf(channel, context), burstDecoding),
      hold,
      interpret(channel, context.nextCallIdPrefix(), observe),
    ),
  );
}

/** Also gives the observer each step's sync words and signals, and after them the step itself. */
export function decodeObserved(channel: ChannelSettings, shared: ChannelContext, observer: ChannelObserver): Events {
  const context = { ...shared, corrections: observer.corrections };
  const offsets = offsetsOf(channel, context);
  const observedDecoding: BurstDecoding = (emit) => {
    const decoder = burstDecoding(emit);
    return {
      next(burst) {
        if (burst.kind === "burst" && !burst.transmitter.confirmed) observer.next({ kind: "sync", time: burst.time });
        decoder.next(burst);
      },
    };
  };
  const observeSamples: OperatorFunction<ReceiverStep, never> = pipe(
    withLatestFrom(offsets),
    tap(([{ bank, reached, gap }, offset]) => observer.next({ kind: "samples", bank, reached, gap, offset })),
    ignoreElements(),
  );
  return betweenJumps(
    context,
    () => (steps) =>
      merge(
        steps.pipe(decodeAt(offsets, observedDecoding), interpret(channel, context.nextCallIdPrefix(), observer.next)),
        steps.pipe(observeSamples),
      ),
  );
}

/** Holds the carrier's traffic back until it has a name, and ends at the first jump after that. */
export function decodeDiscovered({ offset, step, named }: Discovery, context: ChannelContext): Events {
  const offsets = named.pipe(
    switchMap(({ channel }) => offsetsOf(channel, context)),
    startWith(offset),
  );
  const callIdPrefix = context.nextCallIdPrefix();

  function release(
    held: InterpreterInput[],
    later: Observable<InterpreterInput>,
    { event, channel }: NamedChannel,
  ): Events {
    const rebased = held.map((each) => ({ ...each, signal: withErrorShifted(each.signal, event.frequencyError) }));
    return concat(of(event), concat(rebased, later).pipe(interpret(channel, callIdPrefix)));
  }

  const interpretOnceNamed: OperatorFunction<InterpreterInput, ReceiverEvent> = connect((signals) =>
    signals.pipe(
      untilEndOf(named),
      toArray(),
      mergeMap((held) => named.pipe(mergeMap((name) => release(held, signals, name)))),
    ),
  );

  return context.steps.pipe(
    // Starting with the current step makes a new channel catch up at once, even if the input has just ended.
    startWith(step),
    untilJump(
      named.pipe(switchMap(() => jumpsOf(context))),
      pipe(decodeAt(offsets, burstDecoding), interpretOnceNamed),
    ),
  );
}
