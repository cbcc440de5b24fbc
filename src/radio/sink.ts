/** Where a station's samples go. They are numbered as those of the source that it listens to. */
export interface Sink {
  /** `iq` has amplitude 1. `last` tells that the carrier is down at its end. Segments come in order of time. */
  write(at: number, iq: Float32Array, last: boolean): void;
  /** The over is complete with what has been written. */
  unkey(): void;
  /** How often samples have come too late to be sent. */
  readonly late: number;
}
