/** Runs pure reducers over a carrier's signals. */
import { Observable, type OperatorFunction, scan } from "rxjs";
import type { Lane, LinkSignal } from "./signals.js";

export interface Transition<State, Output> {
  state: State;
  outputs?: readonly Output[];
}

export interface Machine<State, Output> {
  initial: State;
  /** Pure: it changes neither argument and reads no clock but the signal's. */
  step(state: State, signal: LinkSignal): Transition<State, Output>;
}

/** One instance of `machine` for each lane that has been heard. Ticks go to all of them. */
export function perLane<State, Output>(machine: Machine<State, Output>): Machine<Partial<Record<Lane, State>>, Output> {
  return {
    initial: {},
    step(lanes, signal) {
      let state = lanes;
      let outputs: readonly Output[] | undefined;
      for (const lane of signal.kind === "tick" ? LANES : [signal.lane]) {
        if (signal.kind === "tick" && lanes[lane] === undefined) continue;
        const next = machine.step(lanes[lane] ?? machine.initial, signal);
        if (next.state !== lanes[lane]) state = { ...state, [lane]: next.state };
        if (next.outputs?.length) outputs = outputs ? [...outputs, ...next.outputs] : next.outputs;
      }
      return { state, outputs };
    },
  };
}

const LANES: readonly Lane[] = [1, 2, 3, 4];

export function run<State, Output>(machine: Machine<State, Output>): OperatorFunction<LinkSignal, Output> {
  const start: Transition<State, Output> = { state: machine.initial };
  return (signals) =>
    new Observable((subscriber) =>
      signals.pipe(scan((last, signal) => machine.step(last.state, signal), start)).subscribe({
        // mergeMap would do, but it makes an inner subscription for every burst.
        next: ({ outputs }) => {
          if (outputs) for (const output of outputs) subscriber.next(output);
        },
        error: (error: unknown) => subscriber.error(error),
        complete: () => subscriber.complete(),
      }),
    );
}
