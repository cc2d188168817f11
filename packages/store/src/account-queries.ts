// Accounts, their tokens, and the parts that they may see.
import { and, eq, getTableColumns, isNotNull } from "drizzle-orm";
import type { Database } from "./database.ts";
import { accounts, members, parts, tokens } from "./schema.ts";
import type { AccountQueries } from "./store.ts";

export function accountQueries(db: Database): AccountQueries {
  return {
    async addToken(hash, account, membership) {
      await db.transaction(async (tx) => {
        await tx.insert(accounts).values(account).onConflictDoNothing();
        await tx.insert(tokens).values({ hash, accountId: account.id });
        if (membership) await tx.insert(members).values({ ...membership, accountId: account.id });
      });
    },

    async accountOfToken(hash) {
      const [account] = await db
        .select(getTableColumns(accounts))
        .from(tokens)
        .innerJoin(accounts, eq(accounts.id, tokens.accountId))
        .where(eq(tokens.hash, hash));
      return account;
    },

    async listParts(account, partId) {
      const { id, name, changed, valid, consistent } = getTableColumns(parts);
      const visible = account.administrator ? undefined : isNotNull(members.role);
      const rows = await db
        .select({ id, name, role: members.role, changed, valid, consistent })
        .from(parts)
        .leftJoin(members, and(eq(members.partId, parts.id), eq(members.accountId, account.id)))
        .where(and(visible, partId === undefined ? undefined : eq(parts.id, partId)))
        .orderBy(parts.created, parts.id);
      return rows.map((row) => ({ ...row, role: row.role ?? "owner", changed: row.changed.toISOString() }));
    },
  };
}
