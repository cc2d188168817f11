export { openEmbedded } from "./embedded.ts";
export { openPostgres } from "./postgres.ts";
export type { LogRecord, NewEntry, NewRecord, Store } from "./store.ts";
