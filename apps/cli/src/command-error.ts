// How a command fails. The main thread imports little else, so that it starts at once.

export const BAD_INPUT = 2;
export const INTERNAL_ERROR = 70;
export const INTERRUPTED = 130;

/** Ends the command with a message that is fit to show, and an exit status. */
export class CommandError extends Error {
  readonly status: number;

  constructor(message: string, status = BAD_INPUT) {
    super(message);
    this.status = status;
  }
}

/** By its name, because its class comes with all of the part's schemas. */
export const isInputError = (error: unknown): error is Error => error instanceof Error && error.name === "InputError";
