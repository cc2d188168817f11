export { openEmbedded } from "./embedded.ts";
export { hashOfEntry, hashOfLog } from "./hash-chain.ts";
export { isUnreachable } from "./health.ts";
export { openPostgres, type Purpose } from "./postgres.ts";
export type * from "./store.ts";
