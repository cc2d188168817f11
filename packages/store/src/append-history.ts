// The history part of a commit: it appends the hash-chained entries, applies role changes and updates the part's
// summary.
import type { RecordedChange } from "@manyview/part/protocol";
import { and, desc, eq, sql } from "drizzle-orm";
import { type Database, insertAll } from "./database.ts";
import { hashOfEntry, hashOfLog } from "./hash-chain.ts";
import { entryOf, type HistoryRow } from "./history-queries.ts";
import { history, members, parts } from "./schema.ts";
import type { LogRecord, NewEntry, NewRecord, NonEditEntry } from "./store.ts";

const NOTHING = { raised: [], cleared: [] };

const featuresIn = (changes: RecordedChange[]): string[] => [
  ...new Set(changes.flatMap((change) => ("id" in change && change.id !== null ? JSON.stringify(change.id) : []))),
];

function rowAfter(
  previous: HistoryRow | undefined,
  partId: string,
  covered: LogRecord[],
  record: LogRecord,
  entry: NewEntry | NonEditEntry,
): HistoryRow {
  const { valid = false, consistent = false, inconsistentCells = 0, inconsistentVolume = 0 } = previous ?? {};
  const unchanged = {
    reverts: null,
    effects: [],
    findings: NOTHING,
    conflicts: NOTHING,
    valid,
    consistent,
    inconsistentCells,
    inconsistentVolume,
  };
  const complete = { ...unchanged, ...entry };
  const row = {
    ...complete,
    partId,
    seq: (previous?.seq ?? 0) + 1,
    answerSeq: record.seq,
    time: record.time,
    authorId: record.author.id,
    authorName: record.author.name,
    features: featuresIn([...complete.changes, ...complete.effects]),
    logHash: hashOfLog(covered),
    hash: "",
  };
  return { ...row, hash: hashOfEntry(previous?.hash ?? "", entryOf(row)) };
}

async function giveRoles(db: Database, partId: string, changes: RecordedChange[]): Promise<void> {
  for (const change of changes) {
    if (change.kind !== "role") continue;
    const accountId = change.account.id;
    await db.delete(members).where(and(eq(members.partId, partId), eq(members.accountId, accountId)));
    if (change.after) await db.insert(members).values({ partId, accountId, role: change.after });
  }
}

/** Runs in the commit's transaction, once the records are in the log. */
export async function appendHistory(
  db: Database,
  partId: string,
  records: NewRecord[],
  readLog: (after: number) => Promise<LogRecord[]>,
): Promise<void> {
  let [last] = await db.select().from(history).where(eq(history.partId, partId)).orderBy(desc(history.seq)).limit(1);
  const chained = last?.answerSeq ?? 0;
  const covered = records[0]?.seq === chained + 1 ? [] : (await readLog(chained)).slice(0, -records.length);
  const rows: HistoryRow[] = [];
  let summary = {};
  for (const { entry, ...record } of records) {
    covered.push(record);
    if (!entry) continue;
    last = rowAfter(last, partId, covered.splice(0), record, entry);
    rows.push(last);
    if ("partName" in entry)
      summary = { name: entry.partName, valid: entry.valid, consistent: entry.consistent, changed: record.time };
    else await giveRoles(db, partId, entry.changes);
  }
  await insertAll(rows, (some) => db.insert(history).values(some));
  await db
    .update(parts)
    .set({ ...summary, entries: sql`${parts.entries} + ${rows.length}` })
    .where(eq(parts.id, partId));
}
