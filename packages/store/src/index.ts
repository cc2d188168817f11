export { hashOfEntry, hashOfLog } from "./chain.ts";
export { openEmbedded } from "./embedded.ts";
export { openPostgres } from "./postgres.ts";
export type * from "./store.ts";
