// Accounts, their tokens, and their roles in parts.
import { randomUUID } from "node:crypto";
import { strict } from "@manyview/part";
import { type Account, type Author, type Caller, ROLES, type Role } from "@manyview/part/protocol";
import { z } from "zod";
import { signInLink, timeLeft } from "../access.ts";
import { requirePermission } from "../permissions.ts";
import { RequestError } from "../request-error.ts";
import { boundedText, dateTime, MAX_NAME_LENGTH, oneOf } from "./inputs.ts";
import { type Call, type PartCall, partRoute, type Route, route } from "./route.ts";

const expires = dateTime.refine((time) => time.getTime() > Date.now(), "is in the past").optional();
const uuid = z.uuid("expected an id");
const ofAccount = z.object({ account: z.union([z.literal("me"), uuid], 'expected an id, or "me"') });
const ofMember = z.object({ account: uuid });

/** A new token expires no later than the token that created it. */
function expiryFor(creator: Caller, wanted: Date | undefined): Date | null {
  const outlasts = wanted === undefined || wanted.getTime() - Date.now() > timeLeft(creator);
  return outlasts ? (creator.expires === null ? null : new Date(creator.expires)) : wanted;
}

const baseOf = ({ request }: Call): string => request.headers.origin ?? `${request.protocol}://${request.host}`;

/** An account manages its own tokens. The administrator manages everyone's. */
async function accountNamed({ account: caller, store }: Call, id: string): Promise<Account> {
  if (id === "me" || id === caller.id) return caller;
  if (!caller.administrator) throw new RequestError(403, "Only the administrator can manage another account's tokens.");
  return requireAccount(await store.readAccount(id));
}

function requireAccount(account: Account | undefined): Account {
  if (!account) throw new RequestError(404, "There is no such account.");
  return account;
}

async function giveRole({ store, session, member }: PartCall, { id, name }: Author, after: Role | null): Promise<void> {
  const before = (await store.listMembers(member.partId)).find((each) => each.id === id)?.role ?? null;
  const change = { kind: "role", account: { id, name }, before, after } as const;
  if (before !== after) await session.addHistoryEntry({ action: "role", view: null, changes: [change] }, member.author);
}

async function changeRole(call: PartCall, accountId: string, role: Role | null): Promise<object> {
  const { store, member, connectionAccess } = call;
  requirePermission(member.role === "owner", member.role, "change roles");
  const account = requireAccount(await store.readAccount(accountId));
  if (account.administrator)
    throw new RequestError(400, "The administrator is an owner of every part. That role cannot be changed.");
  await giveRole(call, account, role);
  await connectionAccess.recheck(account.id);
  return { members: await store.listMembers(member.partId) };
}

export const accessRoutes: Route[] = [
  route("GET /me", { summary: "The caller's account" }, ({ account }) => account),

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
    async (call) => {
      const { access, account: caller, params, body } = call;
      const account = await accountNamed(call, params.account);
      const issued = await access.issueToken(account, body.label, expiryFor(caller, body.expires));
      return { ...issued, url: signInLink(baseOf(call), undefined, issued.token) };
    },
  ),

  route(
    "DELETE /accounts/:account/tokens/:token",
    { summary: "Revoke a token by its id, and end its connections", params: ofAccount.extend({ token: uuid }) },
    async (call) => {
      const { store, connectionAccess, params } = call;
      const { id } = await accountNamed(call, params.account);
      if ((await store.revokeTokens(id, params.token)) === 0)
        throw new RequestError(404, "The account has no such token.");
      await connectionAccess.recheck(id);
      return { tokens: await store.listTokens(id) };
    },
  ),

  partRoute(
    "POST /parts/:id/invites",
    {
      summary: "Make an account with a role",
      status: 201,
      body: strict({ name: boundedText(MAX_NAME_LENGTH), role: oneOf(ROLES), expires }),
    },
    async (call) => {
      const { access, account: caller, member, body } = call;
      requirePermission(member.role === "owner", member.role, "invite");
      const account = { id: randomUUID(), name: body.name, administrator: false };
      const issued = await access.issueToken(account, "Invite", expiryFor(caller, body.expires));
      await giveRole(call, account, body.role);
      return { ...issued, account, url: signInLink(baseOf(call), member.partId, issued.token) };
    },
  ),

  partRoute("GET /parts/:id/members", { summary: "Who has a role in the part" }, async ({ store, member }) => ({
    members: await store.listMembers(member.partId),
  })),

  partRoute(
    "PUT /parts/:id/members/:account",
    { summary: "Give an existing account a role", params: ofMember, body: strict({ role: oneOf(ROLES) }) },
    (call) => changeRole(call, call.params.account, call.body.role),
  ),

  partRoute(
    "DELETE /parts/:id/members/:account",
    { summary: "Take an account's role away, and end its connections", params: ofMember },
    (call) => changeRole(call, call.params.account, null),
  ),
];
