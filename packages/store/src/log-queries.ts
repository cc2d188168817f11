// The update log of each part, and the snapshot that avoids reading the whole log.
import { and, eq, gt, isNotNull, lt, lte, or, sql } from "drizzle-orm";
import { appendHistory } from "./append-history.ts";
import { type Database, insertAll } from "./database.ts";
import { holdLease } from "./lease-queries.ts";
import { accounts, history, parts, snapshots, updates } from "./schema.ts";
import type { LogQueries, LogRecord } from "./store.ts";

const RECORD_COLUMNS = {
  seq: updates.seq,
  time: updates.time,
  basis: updates.basis,
  author: { id: accounts.id, name: accounts.name },
};

async function readLog(db: Database, partId: string, after = 0): Promise<LogRecord[]> {
  const rows = await db
    .select({
      ...RECORD_COLUMNS,
      update: updates.update,
      context: updates.context,
      solids: updates.solids,
      stamp: updates.stamp,
    })
    .from(updates)
    .innerJoin(accounts, eq(accounts.id, updates.authorId))
    .where(and(eq(updates.partId, partId), gt(updates.seq, after)))
    .orderBy(updates.seq);
  return rows.map(({ context, solids, stamp, ...record }) => ({
    ...record,
    ...(context && { context }),
    ...(solids && { solids }),
    ...(stamp !== null && { stamp }),
  }));
}

async function readSolids(db: Database, partId: string): Promise<string | undefined> {
  const [first] = await db
    .select({ solids: updates.solids })
    .from(updates)
    .where(and(eq(updates.partId, partId), eq(updates.seq, 1)));
  return first?.solids ?? undefined;
}

export function logQueries(db: Database): LogQueries {
  return {
    async append(partId, records, fence) {
      const rows = records.map(({ entry: _, author, ...record }) => ({ ...record, partId, authorId: author.id }));
      const [first, hasEntries] = [records[0], records.some(({ entry }) => entry)];
      // A fast path for the commit that other clients wait for: usually one edit, which needs no explicit transaction.
      if (rows.length === 1 && !hasEntries && fence === undefined) return void (await db.insert(updates).values(rows));
      await db.transaction(async (tx) => {
        const last = fence === undefined ? undefined : await holdLease(tx, partId, fence);
        // After a failover to a replica that was behind, the log may lack records that this node has. With a gap in its
        // log, the part could never be loaded again.
        if (last !== undefined && first && first.seq > last + 1)
          throw new Error("The database has lost records of the part.");
        if (first?.seq === 1) {
          const placeholder = { name: "", valid: false, consistent: false, entries: 0 };
          await tx.insert(parts).values({ id: partId, created: first.time, changed: first.time, ...placeholder });
        }
        await insertAll(rows, (some) => tx.insert(updates).values(some));
        if (hasEntries) await appendHistory(tx, partId, records, (after) => readLog(tx, partId, after));
      });
    },

    readLog: (partId, after) => readLog(db, partId, after),

    readSolids: (partId) => readSolids(db, partId),

    async saveSnapshot(partId, snapshot) {
      await db
        .insert(snapshots)
        .values({ ...snapshot, partId })
        .onConflictDoUpdate({
          target: snapshots.partId,
          set: { seq: snapshot.seq, update: sql`excluded.data`, metadata: sql`excluded.memory` },
          setWhere: lt(snapshots.seq, snapshot.seq),
        });
    },

    async readSnapshot(partId) {
      const [snapshot] = await db
        .select({ ...RECORD_COLUMNS, update: snapshots.update, metadata: snapshots.metadata })
        .from(snapshots)
        .innerJoin(updates, and(eq(updates.partId, partId), eq(updates.seq, snapshots.seq)))
        .innerJoin(accounts, eq(accounts.id, updates.authorId))
        .where(eq(snapshots.partId, partId));
      return snapshot && { ...snapshot, solids: await readSolids(db, partId) };
    },

    async updatesAt(partId, entrySeq) {
      const [answer] = await db
        .select({ seq: updates.seq, basis: updates.basis })
        .from(history)
        .innerJoin(updates, and(eq(updates.partId, history.partId), eq(updates.seq, history.answerSeq)))
        .where(and(eq(history.partId, partId), eq(history.seq, entrySeq)));
      if (!answer) return [];
      const start = await db
        .select({ seq: snapshots.seq, update: snapshots.update })
        .from(snapshots)
        .where(and(eq(snapshots.partId, partId), lte(snapshots.seq, answer.seq)));
      // Edits that were logged while the worker was answering belong to later entries.
      const seen = or(isNotNull(updates.basis), lte(updates.seq, answer.basis ?? 0));
      const rows = await db
        .select({ update: updates.update })
        .from(updates)
        .where(and(eq(updates.partId, partId), gt(updates.seq, start[0]?.seq ?? 0), lte(updates.seq, answer.seq), seen))
        .orderBy(updates.seq);
      return [...start, ...rows].map((row) => row.update);
    },
  };
}
