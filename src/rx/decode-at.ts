/** Decodes a channel whose place in the samples moves, as it does while the tuner's crystal is learned and drifts. */
import { defer, finalize, type Observable, type OperatorFunction, Subscription } from "rxjs";
import { type OperatorFactory, type OperatorState, operator } from "../common/operator.js";
import type { SoftBurst, Tick } from "../dmr/phy/soft-burst.js";
import { BURST_SYMBOLS, SYMBOL_RATE } from "../dmr/phy/symbols.js";
import type { LinkSignal } from "../dmr/signals.js";
import { ChannelDemodulator } from "./demodulate.js";
import type { InterpreterInput } from "./interpret.js";
import type { ReceiverStep } from "./steps.js";

/** Hz. A carrier this far off is still well within the channel's filter. */
const MIN_MOVE = 300;
/** Hz. From here on the channel is lost anyway, so it moves at once. */
const MAX_POSTPONED_MOVE = 3000;
/** Seconds. A new demodulator needs a sync word, which voice has in one burst of six, so a move waits for a pause. */
const PAUSE = 0.5;
/** Symbols. A new demodulator starts at most this far back, to take the burst that the old one had not finished. */
const OVERLAP = BURST_SYMBOLS + 40;

/** For a signal that was demodulated `hertz` above its channel. */
export function withErrorShifted(signal: LinkSignal, hertz: number): LinkSignal {
  if (hertz === 0 || (signal.kind !== "data" && signal.kind !== "voice")) return signal;
  const { quality } = signal;
  if (quality.frequencyError === null) return signal;
  return { ...signal, quality: { ...quality, frequencyError: quality.frequencyError + hertz } };
}

const withoutSoftBits = (signal: LinkSignal): LinkSignal =>
  signal.kind === "voice" && signal.soft ? { ...signal, soft: undefined } : signal;

export type BurstDecoding = OperatorFactory<SoftBurst | Tick, LinkSignal>;

class MovingChannel implements OperatorState<ReceiverStep> {
  /** Hz from the centre: where the channel is, and where it is being demodulated. */
  offset = 0;
  private tuned = 0;
  private demodulator?: ChannelDemodulator;
  private readonly decoder: OperatorState<SoftBurst | Tick>;
  private step!: ReceiverStep;
  private lastSignalAt = 0;
  private busyUntil = 0;

  constructor(decoding: BurstDecoding, emit: (output: InterpreterInput) => void) {
    this.decoder = decoding((signal) => {
      this.note(signal);
      const { budget, wanted } = this.step;
      const shifted = withErrorShifted(signal, this.tuned - this.offset);
      emit({ signal: budget.softSpeech ? shifted : withoutSoftBits(shifted), wanted });
    });
  }

  next(step: ReceiverStep): void {
    const { reached } = step;
    this.step = step;
    (this.demodulator ?? this.tune(step, step.oldest)).next(step);
    const move = Math.abs(this.offset - this.tuned);
    if (move > (reached < this.busyUntil * SYMBOL_RATE ? MAX_POSTPONED_MOVE : MIN_MOVE))
      this.tune(step, Math.ceil(Math.max(reached - OVERLAP, this.lastSignalAt * SYMBOL_RATE))).next(step);
  }

  complete(): void {
    this.demodulator?.complete();
  }

  private note(signal: LinkSignal): void {
    const { kind, time } = signal;
    if (kind !== "tick") this.lastSignalAt = Math.max(this.lastSignalAt, time);
    if (kind === "voice" || (kind === "data" && signal.origin !== "base")) this.busyUntil = time + PAUSE;
  }

  private tune(step: ReceiverStep, from: number): ChannelDemodulator {
    this.tuned = this.offset;
    this.demodulator = new ChannelDemodulator(step, this.offset, from, (burst) => this.decoder.next(burst));
    return this.demodulator;
  }
}

/** `offsets` are in Hz from the centre, and the first must come on subscription. `decoding` runs on through the moves. */
export function decodeAt(
  offsets: Observable<number>,
  decoding: BurstDecoding,
): OperatorFunction<ReceiverStep, InterpreterInput> {
  return (steps) =>
    defer(() => {
      const following = new Subscription();
      return steps.pipe(
        operator<ReceiverStep, InterpreterInput>((emit) => {
          const channel = new MovingChannel(decoding, emit);
          following.add(
            offsets.subscribe((offset) => {
              channel.offset = offset;
            }),
          );
          return channel;
        }),
        finalize(() => following.unsubscribe()),
      );
    });
}
