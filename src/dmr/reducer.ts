/** Runs pure reducers over a carrier's signals. */

import type { OperatorFunction } from "rxjs";
import { operator } from "../common/operator.js";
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

function concatOutputs<Output>(first?: readonly Output[], second?: readonly Output[]): readonly Output[] | undefined {
  if (!second?.length) return first;
  return first ? [...first, ...second] : second;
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

/** Gives each of a channel's two carriers its own reducer. Ticks go to both, once the second has been heard. */
export function perCarrier<State, Output>(
  first: Reducer<State, Output>,
  second: Reducer<State, Output>,
): Reducer<readonly [first: State, second: State], Output> {
  return {
    initial: [first.initial, second.initial],
    step(states, signal) {
      const isTick = signal.kind === "tick";
      if (!isTick && signal.secondCarrier) {
        const { state, outputs } = second.step(states[1], signal);
        return { state: [states[0], state], outputs };
      }
      const { state, outputs } = first.step(states[0], signal);
      if (!isTick || states[1] === second.initial) return { state: [state, states[1]], outputs };
      const other = second.step(states[1], signal);
      return { state: [state, other.state], outputs: concatOutputs(outputs, other.outputs) };
    },
  };
}

/** Runs all the reducers on each signal. This is much cheaper than giving each reducer its own RxJS branch. */
export function combine<Output>(...reducers: Reducer<unknown, Output>[]): Reducer<readonly unknown[], Output> {
  return {
    initial: reducers.map(({ initial }) => initial),
    step(states, signal) {
      const state = states.slice();
      let outputs: readonly Output[] | undefined;
      for (let n = 0; n < reducers.length; n++) {
        const next = reducers[n].step(states[n], signal);
        state[n] = next.state;
        outputs = concatOutputs(outputs, next.outputs);
      }
      return { state, outputs };
    },
  };
}

/** Wraps `reducer` so that it ignores the signals that are not `wanted`. */
export function filterSignals<State, Output>(
  wanted: (signal: LinkSignal) => boolean,
  reducer: Reducer<State, Output>,
): Reducer<State, Output> {
  return {
    initial: reducer.initial,
    step: (state, signal) => (wanted(signal) ? reducer.step(state, signal) : { state }),
  };
}

/** `onState` sees each new state, before that step's outputs go on. */
export function runReducer<State, Output, Input>(
  reducer: Reducer<State, Output, Input>,
  onState?: (state: State) => void,
): OperatorFunction<Input, Output> {
  return operator((emit) => {
    let state = reducer.initial;
    return {
      next(input) {
        const next = reducer.step(state, input);
        state = next.state;
        onState?.(state);
        next.outputs?.forEach(emit);
      },
    };
  });
}

/** Chains two transitions, such as a timeout and then a signal. Returns the second state and the outputs of both. */
export function followedBy<State, Output>(
  first: Transition<State, Output>,
  second: Transition<State, Output>,
): Transition<State, Output> {
  return first.outputs ? { state: second.state, outputs: [...first.outputs, ...(second.outputs ?? [])] } : second;
}
