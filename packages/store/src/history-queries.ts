// Queries on the history of a part.
import type { HistoryEntry } from "@manyview/part/protocol";
import { and, arrayContains, asc, desc, eq, gt, gte, inArray, lt, ne, notExists, or, type SQL, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/pg-core";
import type { Database } from "./database.ts";
import { history, parts } from "./schema.ts";
import type { HistoryFilter, HistoryQueries } from "./store.ts";

export type HistoryRow = typeof history.$inferSelect;

/** Stored hashes depend on these keys and their order. */
export function entryOf(row: HistoryRow): HistoryEntry {
  const { seq, action, reverts, view, changes, effects, findings, conflicts } = row;
  const { valid, consistent, inconsistentCells, inconsistentVolume, logHash, hash } = row;
  const [time, author] = [row.time.toISOString(), { id: row.authorId, name: row.authorName }];
  const edit = { seq, time, author, action, reverts, view, changes, effects, findings, conflicts };
  const release = row.release === null ? {} : { release: row.release };
  return { ...edit, valid, consistent, inconsistentCells, inconsistentVolume, ...release, logHash, hash };
}

const VERDICTS = {
  valid: eq(history.valid, true),
  invalid: eq(history.valid, false),
  consistent: eq(history.consistent, true),
  inconsistent: eq(history.consistent, false),
};

const ifDefined = <Value>(value: Value | undefined, test: (value: Value) => SQL | undefined): SQL | undefined =>
  value === undefined ? undefined : test(value);

const byAuthor = (author: string): SQL | undefined =>
  or(eq(history.authorName, author), eq(sql`to_json(${history.authorId})::text`, JSON.stringify(author)));

const matching = (filter: HistoryFilter): SQL | undefined =>
  and(
    ifDefined(filter.before, (seq) => lt(history.seq, seq)),
    ifDefined(filter.after, (seq) => gt(history.seq, seq)),
    ifDefined(filter.author, byAuthor),
    ifDefined(filter.action, (action) => eq(history.action, action)),
    ifDefined(filter.view, (view) => eq(history.view, view)),
    ifDefined(filter.feature, (id) => arrayContains(history.features, [JSON.stringify(id)])),
    ifDefined(filter.since, (time) => gte(history.time, time)),
    ifDefined(filter.until, (time) => lt(history.time, time)),
    ifDefined(filter.verdict, (verdict) => VERDICTS[verdict]),
  );

export function historyQueries(db: Database): HistoryQueries {
  return {
    async readHistory(partId, { limit, ...filter }) {
      const rows = await db
        .select()
        .from(history)
        .where(and(eq(history.partId, partId), matching(filter)))
        .orderBy((filter.after === undefined ? desc : asc)(history.seq))
        .limit(limit + 1);
      const entries = rows.slice(0, limit).map(entryOf);
      return { entries, next: rows.length > limit ? (entries.at(-1)?.seq ?? null) : null };
    },

    async readConsistencyChanges(partId) {
      const earlier = alias(history, "earlier");
      const rows = await db
        .select({ row: history })
        .from(history)
        .leftJoin(earlier, and(eq(earlier.partId, partId), eq(earlier.seq, sql`${history.seq} - 1`)))
        .where(and(eq(history.partId, partId), ne(history.consistent, sql`coalesce(${earlier.consistent}, true)`)))
        .orderBy(history.seq);
      return rows.map(({ row }) => entryOf(row));
    },

    async readIndex(partId) {
      const rows = await db
        .select({ count: parts.entries, seq: history.seq, answerSeq: history.answerSeq })
        .from(parts)
        .leftJoin(history, eq(history.partId, parts.id))
        .where(eq(parts.id, partId));
      const answers = new Map(
        rows.flatMap(({ seq, answerSeq }) => (seq && answerSeq ? [[seq, answerSeq] as const] : [])),
      );
      return { count: rows[0]?.count ?? 0, answers };
    },

    async nextToRevert(partId, authorId, reversal) {
      const later = alias(history, "later");
      const reverters = db
        .select({ seq: later.seq })
        .from(later)
        .where(and(eq(later.partId, partId), eq(later.reverts, history.seq)));
      const isEdit = inArray(history.action, ["edit", "resolve", "restore"]);
      const withChanges = (action: HistoryEntry["action"]): SQL | undefined =>
        and(eq(history.action, action), ne(history.changes, []));
      const candidate =
        reversal === "undo"
          ? and(or(isEdit, withChanges("redo")), notExists(reverters))
          : or(isEdit, and(withChanges("undo"), notExists(reverters)));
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
