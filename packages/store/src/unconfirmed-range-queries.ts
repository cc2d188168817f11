// The unconfirmed ranges of a part's connections.
import { and, eq, inArray, sql } from "drizzle-orm";
import type { Database } from "./database.ts";
import { unconfirmedRanges } from "./schema.ts";
import type { UnconfirmedRangeQueries } from "./store.ts";

export function unconfirmedRangeQueries(db: Database): UnconfirmedRangeQueries {
  return {
    async readUnconfirmedRanges(partId) {
      const { id, accountId, confirmed, endClock } = unconfirmedRanges;
      return db
        .select({ id, accountId, confirmed, endClock })
        .from(unconfirmedRanges)
        .where(eq(unconfirmedRanges.partId, partId));
    },

    async saveUnconfirmedRanges(partId, changed, deletedIds) {
      if (changed.length > 0)
        await db
          .insert(unconfirmedRanges)
          .values(changed.map((range) => ({ ...range, partId })))
          .onConflictDoUpdate({
            target: [unconfirmedRanges.partId, unconfirmedRanges.id],
            set: { confirmed: sql`excluded.confirmed`, endClock: sql`excluded.reach` },
          });
      if (deletedIds.length > 0)
        await db
          .delete(unconfirmedRanges)
          .where(and(eq(unconfirmedRanges.partId, partId), inArray(unconfirmedRanges.id, deletedIds)));
    },
  };
}
