// The history part of a commit: it appends the hash-chained entries, applies role changes and archiving, and updates
// the part's summary.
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
  const release = ("partName" in entry ? entry.release : previous?.release) ?? null;
  const row = {
    ...complete,
    release,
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

/** How an entry changes the part's row. */
function summaryAfter(row: HistoryRow, entry: NewEntry | NonEditEntry): Partial<typeof parts.$inferInsert> {
  const archiving = row.changes.find((change) => change.kind === "archive");
  const changesConflicts = row.conflicts.raised.length + row.conflicts.cleared.length > 0;
  return {
    ...("partName" in entry && {
      name: entry.partName,
      valid: row.valid,
      consistent: row.consistent,
      changed: row.time,
    }),
    ...(archiving && { archived: archiving.archived }),
    ...(changesConflicts && { conflicts: null }),
  };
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
  const summary = {};
  for (const { entry, ...record } of records) {
    covered.push(record);
    if (!entry) continue;
    last = rowAfter(last, partId, covered.splice(0), record, entry);
    rows.push(last);
    Object.assign(summary, summaryAfter(last, entry));
    await giveRoles(db, partId, entry.changes);
  }
  await insertAll(rows, (some) => db.insert(history).values(some));
  await db
    .update(parts)
    .set({ ...summary, entries: sql`${parts.entries} + ${rows.length}` })
    .where(eq(parts.id, partId));
}
