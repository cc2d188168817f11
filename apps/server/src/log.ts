import { pino, stdSerializers } from "pino";

/** The message of a failed query quotes all its parameters. So its cause, the driver's error, is logged instead. */
const err = (error: Error): unknown => stdSerializers.err(error?.cause instanceof Error ? error.cause : error);

/**
 * Logs to standard error, because the command line uses standard output. Never log a URL: a socket's contains a token.
 */
export const log = pino({ base: undefined, serializers: { err } }, process.stderr);
