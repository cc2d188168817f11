// Accounts and their tokens.
import { randomUUID } from "node:crypto";
import { strict } from "@manyview/part";
import type { Account } from "@manyview/part/protocol";
import { z } from "zod";
import { expiryFor, signInLink } from "../access.ts";
import { MAX_NAME_LENGTH } from "../limits.ts";
import { administratorMay, membersMay } from "../permissions.ts";
import { RequestError } from "../request-error.ts";
import { boundedText, expires, uuid } from "./inputs.ts";
import { type Call, type Route, route } from "./route.ts";

const ofAccount = z.object({ account: z.union([z.literal("me"), uuid], 'expected an id, or "me"') });

/** People type a name in any case, and often without its accents. */
const folded = (text: string): string => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function isFoundBy({ name, email }: Account, search: string): boolean {
  const text = folded(`${name} ${email ?? ""}`);
  return folded(search)
    .split(/[\s,]+/)
    .every((word) => text.includes(word));
}

export async function requireAccount({ store }: Call, id: string): Promise<Account> {
  const account = await store.readAccount(id);
  if (!account) throw new RequestError(404, "There is no such account.");
  return account;
}

/** An account manages its own tokens. The administrator manages everyone's. */
async function accountNamed(call: Call, id: string): Promise<Account> {
  if (id === "me" || id === call.account.id) return call.account;
  administratorMay("manage another account's tokens")(call.account);
  return requireAccount(call, id);
}

/** A new token of an account, with a link that signs in with it and shows a part, or else the list of parts. */
export async function issueLink(
  { access, account: caller, publicUrl, request }: Call,
  account: Account,
  { label, expires: wanted, partId }: { label: string; expires?: Date; partId?: string },
): Promise<object> {
  const issued = await access.issueToken(account, { label, expires: expiryFor(caller, wanted) });
  const base = publicUrl ?? request.headers.origin ?? `${request.protocol}://${request.host}`;
  return { ...issued, url: signInLink(base, partId, issued.token) };
}

/** Without a `tokenId`, it revokes them all. Returns how many. */
async function revoke({ store, connectionAccess }: Call, accountId: string, tokenId?: string): Promise<number> {
  const count = await store.revokeTokens(accountId, tokenId);
  await connectionAccess.recheck(accountId);
  return count;
}

export const accountRoutes: Route[] = [
  route("GET /me", { summary: "The caller's account" }, ({ account }) => account),

  route("POST /me/sign-in", { summary: "Exchange a link's token for one that signing out may end" }, async (call) => ({
    token: await call.access.signInByLink(call.account, call.token),
  })),

  route("POST /me/sign-out", { summary: "Revoke the caller's token, and end its connections" }, async (call) => {
    const { id, tokenId } = call.account;
    if (tokenId === null) throw new RequestError(409, "This token is in the server's settings. Remove it there.");
    await revoke(call, id, tokenId);
    return {};
  }),

  route(
    "GET /accounts",
    {
      summary: "The members, by name. The administrator also gets the guests",
      requires: membersMay("look for colleagues"),
      query: strict({ name: z.string().max(MAX_NAME_LENGTH).default("") }),
    },
    async ({ store, account: caller, query }) => ({
      accounts: (await store.listAccounts())
        .filter((account) => (caller.administrator || !account.guest) && isFoundBy(account, query.name))
        .sort((a, b) => a.name.localeCompare(b.name) || a.id.localeCompare(b.id)),
    }),
  ),

  route(
    "POST /accounts",
    {
      summary: "Make a member's account, and a sign-in link",
      status: 201,
      requires: administratorMay("add members"),
      body: strict({ name: boundedText(MAX_NAME_LENGTH), expires }),
    },
    async (call) => {
      const account = { id: randomUUID(), name: call.body.name, administrator: false, guest: false, email: null };
      return { ...(await issueLink(call, account, { label: "First link", expires: call.body.expires })), account };
    },
  ),

  route(
    "PUT /accounts/:account",
    {
      summary: "Make a guest a member, or a member a guest",
      requires: administratorMay("change an account"),
      params: z.object({ account: uuid }),
      body: strict({ guest: z.boolean() }),
    },
    async (call) => {
      const account = await requireAccount(call, call.params.account);
      if (account.administrator) throw new RequestError(400, "The administrator's account cannot be changed.");
      await call.store.setGuest(account.id, call.body.guest);
      return { ...account, ...call.body };
    },
  ),

  route("GET /accounts/:account/tokens", { summary: "An account's tokens", params: ofAccount }, async (call) => ({
    tokens: await call.store.listTokens((await accountNamed(call, call.params.account)).id),
  })),

  route(
    "POST /accounts/:account/tokens",
    {
      summary: "Make a token and a sign-in link",
      status: 201,
      params: ofAccount,
      body: strict({ label: boundedText(MAX_NAME_LENGTH), expires }),
    },
    async (call) => issueLink(call, await accountNamed(call, call.params.account), call.body),
  ),

  route(
    "DELETE /accounts/:account/tokens",
    { summary: "Revoke all of an account's tokens, and end their connections", params: ofAccount },
    async (call) => {
      await revoke(call, (await accountNamed(call, call.params.account)).id);
      return { tokens: [] };
    },
  ),

  route(
    "DELETE /accounts/:account/tokens/:token",
    { summary: "Revoke a token by its id, and end its connections", params: ofAccount.extend({ token: uuid }) },
    async (call) => {
      const { id } = await accountNamed(call, call.params.account);
      if ((await revoke(call, id, call.params.token)) === 0)
        throw new RequestError(404, "The account has no such token.");
      return { tokens: await call.store.listTokens(id) };
    },
  ),
];
