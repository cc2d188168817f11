// What each connection to a part has left unconfirmed.
import { and, eq, inArray, sql } from "drizzle-orm";
import type { Database } from "./database.ts";
import { doubts } from "./schema.ts";
import type { DoubtQueries } from "./store.ts";

export function doubtQueries(db: Database): DoubtQueries {
  return {
    async readDoubts(partId) {
      const { id, accountId, confirmed, reach } = doubts;
      return db.select({ id, accountId, confirmed, reach }).from(doubts).where(eq(doubts.partId, partId));
    },

    async saveDoubts(partId, changed, settled) {
      if (changed.length > 0)
        await db
          .insert(doubts)
          .values(changed.map((doubt) => ({ ...doubt, partId })))
          .onConflictDoUpdate({
            target: [doubts.partId, doubts.id],
            set: { confirmed: sql`excluded.confirmed`, reach: sql`excluded.reach` },
          });
      if (settled.length > 0)
        await db.delete(doubts).where(and(eq(doubts.partId, partId), inArray(doubts.id, settled)));
    },
  };
}
