import { sql } from "drizzle-orm";
import { accountQueries } from "./account-queries.ts";
import { backups } from "./backups.ts";
import type { Database } from "./database.ts";
import { historyQueries } from "./history-queries.ts";
import { logQueries } from "./log-queries.ts";
import { partQueries } from "./part-queries.ts";
import type { Store } from "./store.ts";
import { unconfirmedRangeQueries } from "./unconfirmed-range-queries.ts";

/** The part of a store that is the same for both drivers. */
export const queriesOn = (db: Database): Omit<Store, "close"> => ({
  ...accountQueries(db),
  ...partQueries(db),
  ...logQueries(db),
  ...historyQueries(db),
  ...unconfirmedRangeQueries(db),
  ...backups(db),
  ping: async () => void (await db.execute(sql`select 1`)),
});
