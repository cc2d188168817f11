// Errors that end a command. This file has no imports, so that the main thread starts quickly.

export const BAD_INPUT = 2;
export const INTERNAL_ERROR = 70;
export const INTERRUPTED = 130;

/** Ends the command with a message for the user, and an exit status. */
export class CommandError extends Error {
  readonly status: number;

  constructor(message: string, status = BAD_INPUT) {
    super(message);
    this.status = status;
  }
}

/** Tests the name, because importing the class would load all of the part's schemas. */
export const isInputError = (error: unknown): error is Error => error instanceof Error && error.name === "InputError";
