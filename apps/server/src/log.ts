import { pino, stdSerializers } from "pino";

/** A failed query's own message quotes all its parameters. The driver's error inside it says what went wrong. */
const err = (error: Error): unknown => stdSerializers.err(error?.cause instanceof Error ? error.cause : error);

/** Standard output belongs to the command line. Never log a URL: that of a socket carries a token. */
export const log = pino({ base: undefined, serializers: { err } }, process.stderr);
