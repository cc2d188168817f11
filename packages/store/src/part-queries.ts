// The list of parts, who has a role in them, what waits for each person, and deleting a part.
import {
  type Account,
  mayEditView,
  maySettle,
  type PartSummary,
  type Role,
  type Waiting,
} from "@manyview/part/protocol";
import { and, count, desc, eq, getTableColumns, gt, isNotNull, ne, type SQL, sql } from "drizzle-orm";
import type { Database } from "./database.ts";
import { holdLease } from "./lease-queries.ts";
import {
  accounts,
  deletedParts,
  history,
  leases,
  members,
  parts,
  readMarks,
  snapshots,
  unconfirmedRanges,
  updates,
} from "./schema.ts";
import type { OpenConflict, PartQueries } from "./store.ts";

/** In the order of deleting: no table is referred to by a later one. */
const TABLES_OF_A_PART = [history, updates, snapshots, unconfirmedRanges, readMarks, members, leases];

type PartRow = typeof parts.$inferSelect & { role: Role };

async function partsOf(db: Database, account: Account, filter: SQL | undefined): Promise<PartRow[]> {
  const rows = await db
    .select({ ...getTableColumns(parts), role: members.role })
    .from(parts)
    .leftJoin(members, and(eq(members.partId, parts.id), eq(members.accountId, account.id)))
    .where(and(account.administrator ? undefined : isNotNull(members.role), filter))
    .orderBy(parts.created, parts.id);
  return rows.map((row) => ({ ...row, role: row.role ?? "owner" }));
}

const summaryOf = ({ id, name, role, changed, valid, consistent, archived }: PartRow): PartSummary => ({
  id,
  name,
  role,
  changed: changed.toISOString(),
  valid,
  consistent,
  archived,
});

/** Reads a part's open conflicts from its history, and keeps them in its row until they change. */
async function readOpenConflicts(db: Database, { id, entries }: PartRow): Promise<OpenConflict[]> {
  const changes = await db
    .select({ conflicts: history.conflicts })
    .from(history)
    .where(and(eq(history.partId, id), ne(history.conflicts, { raised: [], cleared: [] })))
    .orderBy(history.seq);
  const open = new Map<string, OpenConflict>();
  for (const { raised, cleared } of changes.map((row) => row.conflicts)) {
    for (const conflict of cleared) open.delete(conflict.id);
    for (const { id, sides } of raised)
      open.set(id, { id, sides: sides.map(({ view, guards }) => ({ view, guards })) });
  }
  const conflicts = [...open.values()];
  await db
    .update(parts)
    .set({ conflicts })
    .where(and(eq(parts.id, id), eq(parts.entries, entries)));
  return conflicts;
}

/** A change request waits for whoever may accept it, and not for its author, who can only withdraw it. */
function waitingFor(role: Role, conflicts: OpenConflict[]): Omit<Waiting, "comments"> {
  const isPlain = ({ sides }: OpenConflict): boolean => sides.every(({ guards }) => !guards);
  const mayAccept = ({ sides }: OpenConflict): boolean =>
    sides.some(({ view, guards }) => guards && mayEditView(role, view));
  return {
    conflicts: conflicts.filter((conflict) => isPlain(conflict) && maySettle(role, conflict)).length,
    changeRequests: conflicts.filter(mayAccept).length,
  };
}

async function unreadComments(db: Database, account: Account): Promise<Map<string, number>> {
  const rows = await db
    .select({ partId: history.partId, unread: count() })
    .from(history)
    .leftJoin(readMarks, and(eq(readMarks.partId, history.partId), eq(readMarks.accountId, account.id)))
    .where(
      and(
        // As a parameter, the action would not let a prepared statement use the index of comments.
        sql`${history.action} = 'comment'`,
        ne(history.authorId, account.id),
        gt(history.seq, sql`coalesce(${readMarks.seq}, 0)`),
      ),
    )
    .groupBy(history.partId);
  return new Map(rows.map(({ partId, unread }) => [partId, unread]));
}

export function partQueries(db: Database): PartQueries {
  return {
    async listParts(account, partId) {
      return (await partsOf(db, account, partId === undefined ? undefined : eq(parts.id, partId))).map(summaryOf);
    },

    async listWaiting(account, archived) {
      const [rows, unread] = [
        await partsOf(db, account, eq(parts.archived, archived)),
        await unreadComments(db, account),
      ];
      for (const row of rows) row.conflicts ??= await readOpenConflicts(db, row);
      return rows.map((row) => ({
        ...summaryOf(row),
        waiting: { ...waitingFor(row.role, row.conflicts ?? []), comments: unread.get(row.id) ?? 0 },
      }));
    },

    async markRead(partId, accountId, seq) {
      // A mark beyond the last entry would hide comments that are not written yet.
      const reached = sql`least(${seq}, (select ${parts.entries} from ${parts} where ${parts.id} = ${partId}))`;
      await db
        .insert(readMarks)
        .values({ partId, accountId, seq: reached })
        .onConflictDoUpdate({
          target: [readMarks.partId, readMarks.accountId],
          set: { seq: sql`greatest(${readMarks.seq}, excluded.seq)` },
        });
    },

    async listMembers(partId) {
      return db
        .select({ id: accounts.id, name: accounts.name, role: members.role })
        .from(members)
        .innerJoin(accounts, eq(accounts.id, members.accountId))
        .where(eq(members.partId, partId))
        .orderBy(accounts.name, accounts.id);
    },

    deletePart(partId, author, fence) {
      return db.transaction(async (tx) => {
        if (fence !== undefined) await holdLease(tx, partId, fence);
        const [last] = await tx
          .select({ name: parts.name, entries: history.seq, hash: history.hash })
          .from(parts)
          .innerJoin(history, eq(history.partId, parts.id))
          .where(eq(parts.id, partId))
          .orderBy(desc(history.seq))
          .limit(1);
        if (!last) throw new Error(`There is no part ${partId}.`);
        await tx.insert(deletedParts).values({ ...last, id: partId, time: new Date(), authorId: author.id });
        for (const table of TABLES_OF_A_PART) await tx.delete(table).where(eq(table.partId, partId));
        await tx.delete(parts).where(eq(parts.id, partId));
      });
    },

    async listDeletedParts() {
      const { id, name, time, entries, hash } = deletedParts;
      const rows = await db
        .select({ id, name, time, author: { id: accounts.id, name: accounts.name }, entries, hash })
        .from(deletedParts)
        .innerJoin(accounts, eq(accounts.id, deletedParts.authorId))
        .orderBy(time, id);
      return rows.map((row) => ({ ...row, time: row.time.toISOString() }));
    },
  };
}
