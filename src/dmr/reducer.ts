/** Runs pure reducers over a carrier's signals. */

import type { OperatorFunction } from "rxjs";
import { type OperatorState, operator } from "../common/operator.js";
import type { LinkSignal, LogicalChannel } from "./signals.js";

export interface Transition<State, Output> {
  state: State;
  outputs?: readonly Output[];
}

export interface Reducer<State, Output, Input = LinkSignal> {
  initial: State;
  /** Must be pure: it modifies neither argument, and takes the time only from `input`. */
  step(state: State, input: Input): Transition<State, Output>;
}

/** Runs `reducer` with separate state for each logical channel seen so far. Ticks go to all of them. */
export function perLogicalChannel<State, Output>(
  reducer: Reducer<State, Output>,
): Reducer<Partial<Record<LogicalChannel, State>>, Output> {
  type States = Partial<Record<LogicalChannel, State>>;

  function stepOne(states: States, logicalChannel: LogicalChannel, signal: LinkSignal): Transition<States, Output> {
    const { state, outputs } = reducer.step(states[logicalChannel] ?? reducer.initial, signal);
    if (state === states[logicalChannel]) return { state: states, outputs };
    // Several times faster than a spread and a computed key.
    const changed = { 1: states[1], 2: states[2], 3: states[3], 4: states[4] };
    changed[logicalChannel] = state;
    return { state: changed, outputs };
  }

  return {
    initial: {},
    step(states, signal) {
      if (signal.kind !== "tick") return stepOne(states, signal.logicalChannel, signal);
      let transition: Transition<States, Output> = { state: states };
      for (const logicalChannel of LOGICAL_CHANNELS) {
        if (states[logicalChannel] !== undefined)
          transition = followedBy(transition, stepOne(transition.state, logicalChannel, signal));
      }
      return transition;
    },
  };
}

const LOGICAL_CHANNELS: readonly LogicalChannel[] = [1, 2, 3, 4];

/** Holds a reducer's state from one input to the next. `onState` sees each new state, before that step's outputs go on. */
export class StateMachine<State, Output, Input = LinkSignal> implements OperatorState<Input> {
  private state: State;

  constructor(
    private readonly reducer: Reducer<State, Output, Input>,
    private readonly emit: (output: Output) => void,
    private readonly onState?: (state: State) => void,
  ) {
    this.state = reducer.initial;
  }

  next(input: Input): void {
    const { state, outputs } = this.reducer.step(this.state, input);
    this.state = state;
    this.onState?.(state);
    if (outputs) for (let n = 0; n < outputs.length; n++) this.emit(outputs[n]);
  }
}

export function runReducer<State, Output, Input>(
  reducer: Reducer<State, Output, Input>,
  onState?: (state: State) => void,
): OperatorFunction<Input, Output> {
  return operator((emit) => new StateMachine(reducer, emit, onState));
}

/** Chains two transitions, such as a timeout and then a signal. Returns the second state and the outputs of both. */
export function followedBy<State, Output>(
  first: Transition<State, Output>,
  second: Transition<State, Output>,
): Transition<State, Output> {
  return first.outputs ? { state: second.state, outputs: [...first.outputs, ...(second.outputs ?? [])] } : second;
}
