export { openEmbedded } from "./embedded.ts";
export { hashOfEntry, hashOfLog } from "./hash-chain.ts";
export { openPostgres } from "./postgres.ts";
export type * from "./store.ts";
