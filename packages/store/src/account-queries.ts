// Accounts, their tokens, and the parts that they may see.

import type { TokenSummary } from "@manyview/part/protocol";
import { and, eq, getTableColumns, isNotNull, sql } from "drizzle-orm";
import type { Database } from "./database.ts";
import { accounts, members, parts, tokens } from "./schema.ts";
import type { AccountQueries } from "./store.ts";

export const REVOCATIONS = "manyview_revocations";

const summaryOf = ({ id, label, created, expires }: typeof tokens.$inferSelect): TokenSummary => ({
  id,
  label,
  created: created.toISOString(),
  expires: expires?.toISOString() ?? null,
});

export function accountQueries(db: Database): AccountQueries {
  return {
    addToken(hash, { id, name, administrator }, details) {
      return db.transaction(async (tx) => {
        await tx.insert(accounts).values({ id, name, administrator }).onConflictDoNothing();
        const [token] = await tx
          .insert(tokens)
          .values({ ...details, hash, accountId: id })
          .returning();
        if (!token) throw new Error("The token was not stored.");
        return summaryOf(token);
      });
    },

    async accountOfToken(hash) {
      const [caller] = await db
        .select({ ...getTableColumns(accounts), expires: tokens.expires })
        .from(tokens)
        .innerJoin(accounts, eq(accounts.id, tokens.accountId))
        .where(eq(tokens.hash, hash));
      return caller && { ...caller, expires: caller.expires?.toISOString() ?? null };
    },

    async readAccount(id) {
      return (await db.select().from(accounts).where(eq(accounts.id, id)))[0];
    },

    async listTokens(accountId) {
      return (await db.select().from(tokens).where(eq(tokens.accountId, accountId)).orderBy(tokens.created)).map(
        summaryOf,
      );
    },

    revokeTokens(accountId, tokenId) {
      return db.transaction(async (tx) => {
        const chosen = and(eq(tokens.accountId, accountId), tokenId === undefined ? undefined : eq(tokens.id, tokenId));
        const revoked = await tx.delete(tokens).where(chosen).returning({ id: tokens.id });
        await tx.execute(sql`select pg_notify(${REVOCATIONS}, ${accountId})`);
        return revoked.length;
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
