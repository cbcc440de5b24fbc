/** A fault that the user can mend. Its message names the cause and is shown without a stack trace. */
export class DibitError extends Error {
  override readonly name = "DibitError";
  /** Stable, for programs; the message may be reworded. */
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Tells the user of a fault that stops nothing. */
export type Warn = (message: string) => void;
