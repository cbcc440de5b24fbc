import { Observable, type OperatorFunction } from "rxjs";

/** A stateful pipeline stage, which emits any number of outputs for each input. */
export interface OperatorState<Input> {
  next(input: Input): void;
  /** Called when the input ends. It may still emit. */
  complete?(): void;
}

/** Creates a stage that gives its outputs to `emit`. Stages can be chained directly, which is cheaper than a pipe. */
export type OperatorFactory<Input, Output> = (emit: (output: Output) => void) => OperatorState<Input>;

/**
 * Makes an RxJS operator that creates one stage for each subscription. Outputs are delivered synchronously, so a stage
 * may reuse its buffers. Unlike mergeMap, it needs no inner subscription for each input.
 */
export function operator<Input, Output>(create: OperatorFactory<Input, Output>): OperatorFunction<Input, Output> {
  return (inputs) =>
    new Observable((subscriber) => {
      const stage = create((output) => subscriber.next(output));
      return inputs.subscribe({
        next(input) {
          try {
            stage.next(input);
          } catch (error) {
            subscriber.error(error);
          }
        },
        error: (error: unknown) => subscriber.error(error),
        complete() {
          try {
            stage.complete?.();
            subscriber.complete();
          } catch (error) {
            subscriber.error(error);
          }
        },
      });
    });
}
