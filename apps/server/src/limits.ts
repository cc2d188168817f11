// The limits that docs/server.md states. Each lies well above real use.

/** Of a request's body, and of a message on a socket. */
export const MAX_MEGABYTES = 64;

/** For opening a view, and for reading or writing another system's file. */
export const TIME_LIMIT_SECONDS = 300;

/** The modeller allocates a lot, and little of it lives long. */
export const THREAD_LIMITS = { maxYoungGenerationSizeMb: 192 };
