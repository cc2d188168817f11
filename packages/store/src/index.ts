export { openEmbedded } from "./embedded.ts";
export { openPostgres } from "./postgres.ts";
export type { Doubt, LogRecord, NewEntry, NewRecord, Place, Sight, Store } from "./store.ts";
