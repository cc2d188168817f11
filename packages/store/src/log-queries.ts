// The update log of each part, and the history that is written with it.
import type { HistoryEntry } from "@manyview/part/protocol";
import { and, desc, eq, inArray, isNotNull, lt, lte, ne, notExists, or, type SQL, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/pg-core";
import type { Database } from "./database.ts";
import { accounts, history, parts, updates } from "./schema.ts";
import type { LogQueries, LogRecord, NewEntry } from "./store.ts";

/** A statement takes at most 65,535 parameters. */
const ROWS_PER_INSERT = 1000;

type Answer = LogRecord & { entry: NewEntry };

async function insertAll<Row>(rows: Row[], insert: (rows: Row[]) => Promise<unknown>): Promise<void> {
  for (let start = 0; start < rows.length; start += ROWS_PER_INSERT)
    await insert(rows.slice(start, start + ROWS_PER_INSERT));
}

/** Creates or updates the part's summary, and returns the `seq` for the first of these answers' entries. */
async function summarise(db: Database, partId: string, answers: Answer[]): Promise<number> {
  const last = answers.at(-1);
  if (!last) return 0;
  const { partName: name, valid, consistent } = last.entry;
  const summary = { name, valid, consistent, changed: last.time };
  const [part] = await db
    .insert(parts)
    .values({ id: partId, created: last.time, entries: answers.length, ...summary })
    .onConflictDoUpdate({ target: parts.id, set: { ...summary, entries: sql`${parts.entries} + ${answers.length}` } })
    .returning({ entries: parts.entries });
  if (!part) throw new Error(`The summary of part ${partId} was not written.`);
  return part.entries - answers.length + 1;
}

function entryOf(row: typeof history.$inferSelect): HistoryEntry {
  const { partId: _, answerSeq: __, seq, time, authorId, authorName, ...entry } = row;
  return { seq, time: time.toISOString(), author: { id: authorId, name: authorName }, ...entry };
}

export function logQueries(db: Database): LogQueries {
  return {
    async append(partId, records) {
      const answers = records.filter((record): record is Answer => record.entry !== undefined);
      const logRows = records.map(({ entry: _, author, ...record }) => ({ ...record, partId, authorId: author.id }));
      await db.transaction(async (tx) => {
        const first = await summarise(tx, partId, answers);
        const entryRows = answers.map(({ seq, time, author, entry: { partName: _, ...entry } }, index) => ({
          ...entry,
          partId,
          seq: first + index,
          answerSeq: seq,
          time,
          authorId: author.id,
          authorName: author.name,
        }));
        await insertAll(logRows, (rows) => tx.insert(updates).values(rows));
        await insertAll(entryRows, (rows) => tx.insert(history).values(rows));
      });
    },

    async readLog(partId) {
      const { seq, time, basis, update, sight, solids } = updates;
      const rows = await db
        .select({ seq, time, basis, update, sight, solids, author: { id: accounts.id, name: accounts.name } })
        .from(updates)
        .innerJoin(accounts, eq(accounts.id, updates.authorId))
        .where(eq(updates.partId, partId))
        .orderBy(updates.seq);
      return rows.map(({ sight, solids, ...record }) => ({
        ...record,
        ...(sight && { sight }),
        ...(solids && { solids }),
      }));
    },

    async readSolids(partId) {
      const [first] = await db
        .select({ solids: updates.solids })
        .from(updates)
        .where(and(eq(updates.partId, partId), eq(updates.seq, 1)));
      return first?.solids ?? undefined;
    },

    async updatesAt(partId, entrySeq) {
      const [answer] = await db
        .select({ seq: updates.seq, basis: updates.basis })
        .from(history)
        .innerJoin(updates, and(eq(updates.partId, history.partId), eq(updates.seq, history.answerSeq)))
        .where(and(eq(history.partId, partId), eq(history.seq, entrySeq)));
      if (!answer) return [];
      // Edits that were logged while the worker was answering belong to later entries.
      const seen = or(isNotNull(updates.basis), lte(updates.seq, answer.basis ?? 0));
      const rows = await db
        .select({ update: updates.update })
        .from(updates)
        .where(and(eq(updates.partId, partId), lte(updates.seq, answer.seq), seen))
        .orderBy(updates.seq);
      return rows.map((row) => row.update);
    },

    async readHistory(partId, { before, limit }) {
      const rows = await db
        .select()
        .from(history)
        .where(and(eq(history.partId, partId), before === undefined ? undefined : lt(history.seq, before)))
        .orderBy(desc(history.seq))
        .limit(limit);
      const entries = rows.map(entryOf);
      const oldest = entries.at(-1)?.seq ?? 1;
      return { entries, next: oldest > 1 ? oldest : null };
    },

    async nextToRevert(partId, authorId, reversal) {
      const later = alias(history, "later");
      const reverters = db
        .select({ seq: later.seq })
        .from(later)
        .where(and(eq(later.partId, partId), eq(later.reverts, history.seq)));
      const isEdit = inArray(history.action, ["edit", "resolve"]);
      const left = (action: HistoryEntry["action"]): SQL | undefined =>
        and(eq(history.action, action), ne(history.changes, []));
      const candidate =
        reversal === "undo"
          ? and(or(isEdit, left("redo")), notExists(reverters))
          : or(isEdit, and(left("undo"), notExists(reverters)));
      const [row] = await db
        .select()
        .from(history)
        .where(and(eq(history.partId, partId), eq(history.authorId, authorId), candidate))
        .orderBy(desc(history.seq))
        .limit(1);
      return row && (reversal === "undo" || row.action === "undo") ? entryOf(row) : undefined;
    },
  };
}
