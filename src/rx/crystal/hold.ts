/**
 * Until the crystal is known, a carrier that is off frequency may be the next channel's. Its signals wait for
 * the first lock, and are dropped if that puts it on another channel. A carrier that is on frequency waits only if
 * the system's clock suggests that the crystal is off by whole channels.
 */
import { connect, type MonoTypeOperatorFunction, merge, type Observable } from "rxjs";
import { type OperatorState, operator } from "../../common/operator.js";
import { untilEndOf } from "../../common/until-end.js";
import { withErrorShifted } from "../decode-at.js";
import type { InterpreterInput } from "../interpret.js";
import { apparentFrequency, isJump, MIN_SEPARATION } from "./correction.js";
import { type Crystal, isContradicted } from "./estimate.js";

/** Hz. About 1.5 ppm at UHF: a repeater's error and a TCXO's together. */
const MAX_TRUSTED_ERROR = 700;
/** Seconds. Enough for two rounds of measurements on a repeater. */
const MAX_HOLD = 4;

type Input = InterpreterInput | Crystal;

const errorOf = ({ signal }: InterpreterInput): number | null =>
  signal.kind === "data" || signal.kind === "voice" ? signal.quality.frequencyError : null;

const isOnChannel = (input: InterpreterInput): boolean => Math.abs(errorOf(input) ?? Infinity) < MIN_SEPARATION;

class SignalHold implements OperatorState<Input> {
  private held: InterpreterInput[] = [];
  private ppm: number | undefined;
  private isContradicted = false;
  private isOver = false;

  constructor(
    private readonly frequency: number,
    private readonly emit: (input: InterpreterInput) => void,
  ) {}

  next(input: Input): void {
    if ("signal" in input) this.onSignal(input);
    else this.onCrystal(input);
  }

  complete(): void {
    this.release();
  }

  private onSignal(input: InterpreterInput): void {
    if (!this.isOver && (this.held.length > 0 || this.isDoubtful(input))) {
      this.held.push(input);
      if (input.signal.time - this.held[0].signal.time > MAX_HOLD) this.release();
    } else {
      this.emit(input);
    }
  }

  private isDoubtful(input: InterpreterInput): boolean {
    const error = errorOf(input);
    return error !== null && (this.isContradicted || Math.abs(error) > MAX_TRUSTED_ERROR);
  }

  private onCrystal(crystal: Crystal): void {
    if (this.isOver) return;
    const { fixed, remembered, status, ppm } = crystal;
    this.isContradicted = isContradicted(crystal, this.frequency);
    const before = this.ppm ?? ppm;
    this.ppm = ppm;
    const hertz = apparentFrequency(this.frequency, before) - apparentFrequency(this.frequency, ppm);
    this.held = this.held.map((each) => ({ ...each, signal: withErrorShifted(each.signal, hertz) }));
    if (isJump(before, ppm, this.frequency) && !this.held.some(isOnChannel)) this.held = [];
    if (fixed !== null || remembered !== null || status !== "unknown") this.release();
  }

  private release(): void {
    this.isOver = true;
    for (const input of this.held.splice(0)) this.emit(input);
  }
}

/** `frequency` is the channel's, in Hz. The crystal's present value must come on subscription. */
export function holdUntilLocked(
  crystal: Observable<Crystal>,
  frequency: number,
): MonoTypeOperatorFunction<InterpreterInput> {
  return connect((signals) =>
    merge(crystal.pipe(untilEndOf(signals)), signals).pipe(
      operator<Input, InterpreterInput>((emit) => new SignalHold(frequency, emit)),
    ),
  );
}
