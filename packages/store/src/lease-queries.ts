// Which node holds each part.
import { and, eq, gt, inArray, lte, max, or, type SQL, sql } from "drizzle-orm";
import type { Database } from "./database.ts";
import { leases, updates } from "./schema.ts";
import type { LeaseQueries } from "./store.ts";

const LEASE = { partId: leases.partId, node: leases.node, fence: leases.fence };

/** If a node freezes during a commit, the database ends the transaction after this time, and so frees its locks. */
const IDLE_TRANSACTION_TIMEOUT = "10s";

const fromNow = (seconds: number): SQL => sql`now() + make_interval(secs => ${seconds})`;
const isAt = (partId: string, fence: number): SQL | undefined =>
  and(eq(leases.partId, partId), eq(leases.fence, fence));

/**
 * Throws if another node has taken the lease. Otherwise locks it until the transaction ends, and returns the `seq` of
 * the last record in the part's log.
 */
export async function holdLease(tx: Database, partId: string, fence: number): Promise<number> {
  const idleTimeout = sql`set_config('idle_in_transaction_session_timeout', ${IDLE_TRANSACTION_TIMEOUT}, true)`;
  const last = tx
    .select({ seq: max(updates.seq) })
    .from(updates)
    .where(eq(updates.partId, partId));
  const [held] = await tx
    .select({ idleTimeout, last: sql<number | null>`${last}` })
    .from(leases)
    .where(isAt(partId, fence))
    .for("share");
  if (!held) throw new Error("Another node has taken the part over.");
  return held.last ?? 0;
}

export function leaseQueries(db: Database): LeaseQueries {
  return {
    async takeLease(partId, node, seconds) {
      const expires = fromNow(seconds);
      const [taken] = await db
        .insert(leases)
        .values({ partId, node, fence: 1, expires })
        .onConflictDoUpdate({
          target: leases.partId,
          set: { node, expires, fence: sql`${leases.fence} + 1` },
          setWhere: or(eq(leases.node, node), lte(leases.expires, sql`now()`)),
        })
        .returning(LEASE);
      const lease = taken ?? (await db.select(LEASE).from(leases).where(eq(leases.partId, partId)))[0];
      if (!lease) throw new Error(`The lease on part ${partId} is gone.`);
      return lease;
    },

    async extendLeases(held, seconds) {
      if (held.length === 0) return [];
      const kept = await db
        .update(leases)
        .set({ expires: fromNow(seconds) })
        .where(or(...held.map(({ partId, fence }) => isAt(partId, fence))))
        .returning(LEASE);
      return kept.map(({ partId }) => partId);
    },

    async readLeases(partIds) {
      if (partIds.length === 0) return [];
      return db
        .select(LEASE)
        .from(leases)
        .where(and(inArray(leases.partId, partIds), gt(leases.expires, sql`now()`)));
    },
  };
}
