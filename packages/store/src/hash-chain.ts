// The hashes that chain each history entry to the one before it, and to the log between them.
import { createHash } from "node:crypto";
import type { HistoryEntry } from "@manyview/part/protocol";
import type { LogRecord } from "./store.ts";

export function hashOfLog(records: LogRecord[]): string {
  const hash = createHash("sha256");
  for (const { seq, time, author, basis, context, solids, update } of records)
    hash.update(JSON.stringify([seq, time, author.id, basis, context, solids, update.length])).update(update);
  return hash.digest("hex");
}

/** The hash depends on the order of the keys, which `entryOf` in history-queries.ts fixes. */
export const hashOfEntry = (previous: string, { hash: _, ...entry }: HistoryEntry): string =>
  createHash("sha256")
    .update(previous + JSON.stringify(entry))
    .digest("hex");
