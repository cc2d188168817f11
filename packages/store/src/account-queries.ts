// Accounts and their tokens.
import { randomUUID } from "node:crypto";
import type { TokenSummary } from "@manyview/part/protocol";
import { and, eq, isNotNull, isNull, lt, or, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/pg-core";
import type { Database } from "./database.ts";
import { accounts, tokens } from "./schema.ts";
import type { AccountQueries } from "./store.ts";

export const REVOCATIONS = "manyview_revocations";

const ACCOUNT = {
  id: accounts.id,
  name: accounts.name,
  administrator: accounts.administrator,
  // Every account of the first release has the column's default, the administrator's too.
  guest: sql<boolean>`${accounts.guest} and not ${accounts.administrator}`,
  email: accounts.email,
};

const summaryOf = ({ id, label, created, expires }: typeof tokens.$inferSelect): TokenSummary => ({
  id,
  label,
  created: created.toISOString(),
  expires: expires?.toISOString() ?? null,
});

export function accountQueries(db: Database): AccountQueries {
  return {
    addToken(hash, { id, name, administrator, guest }, details) {
      return db.transaction(async (tx) => {
        await tx.insert(accounts).values({ id, name, administrator, guest }).onConflictDoNothing();
        // Each sign-in adds a token, so those that have expired would pile up.
        await tx
          .delete(tokens)
          .where(and(eq(tokens.accountId, id), isNotNull(tokens.signedInBy), lt(tokens.expires, sql`now()`)));
        const [token] = await tx
          .insert(tokens)
          .values({ ...details, hash, accountId: id })
          .returning();
        if (!token) throw new Error("The token was not stored.");
        return summaryOf(token);
      });
    },

    async accountOfToken(hash) {
      const link = alias(tokens, "link");
      const [caller] = await db
        .select({ ...ACCOUNT, expires: tokens.expires, tokenId: tokens.id, signedInBy: tokens.signedInBy })
        .from(tokens)
        .innerJoin(accounts, eq(accounts.id, tokens.accountId))
        .leftJoin(link, eq(link.id, tokens.linkId))
        // A browser may have signed in with a link just while that was being revoked.
        .where(and(eq(tokens.hash, hash), or(isNull(tokens.linkId), isNotNull(link.id))));
      return caller && { ...caller, expires: caller.expires?.toISOString() ?? null };
    },

    async accountOfIdentity({ issuer, subject, name, email }) {
      const [account] = await db
        .insert(accounts)
        .values({ id: randomUUID(), name, email, administrator: false, guest: false, identity: [issuer, subject] })
        .onConflictDoUpdate({ target: accounts.identity, set: { name, email } })
        .returning(ACCOUNT);
      if (!account) throw new Error("The account was not stored.");
      return account;
    },

    async readAccount(id) {
      return (await db.select(ACCOUNT).from(accounts).where(eq(accounts.id, id)))[0];
    },

    async listAccounts() {
      return db.select(ACCOUNT).from(accounts).where(eq(accounts.administrator, false));
    },

    async setGuest(accountId, guest) {
      await db.update(accounts).set({ guest }).where(eq(accounts.id, accountId));
    },

    async listTokens(accountId) {
      return (await db.select().from(tokens).where(eq(tokens.accountId, accountId)).orderBy(tokens.created)).map(
        summaryOf,
      );
    },

    revokeTokens(accountId, tokenId) {
      return db.transaction(async (tx) => {
        const chosen = tokenId === undefined ? undefined : or(eq(tokens.id, tokenId), eq(tokens.linkId, tokenId));
        const revoked = await tx
          .delete(tokens)
          .where(and(eq(tokens.accountId, accountId), chosen))
          .returning({ id: tokens.id });
        await tx.execute(sql`select pg_notify(${REVOCATIONS}, ${accountId})`);
        return revoked.length;
      });
    },
  };
}
