// Who has which role in a part.
import { randomUUID } from "node:crypto";
import { strict } from "@manyview/part";
import { type Author, ROLES, type Role } from "@manyview/part/protocol";
import { z } from "zod";
import { MAX_NAME_LENGTH } from "../limits.ts";
import { ownersMay } from "../permissions.ts";
import { RequestError } from "../request-error.ts";
import { issueLink, requireAccount } from "./account-routes.ts";
import { boundedText, expires, oneOf, uuid } from "./inputs.ts";
import { type PartCall, partRoute, type Route } from "./route.ts";

const changingRoles = { requires: ownersMay("change roles"), params: z.object({ account: uuid }) };

async function giveRole({ store, session, member }: PartCall, { id, name }: Author, after: Role | null): Promise<void> {
  const before = (await store.listMembers(member.partId)).find((each) => each.id === id)?.role ?? null;
  const change = { kind: "role", account: { id, name }, before, after } as const;
  if (before !== after) await session.addHistoryEntry({ action: "role", view: null, changes: [change] }, member.author);
}

async function changeRole(call: PartCall, accountId: string, role: Role | null): Promise<object> {
  const { store, member, connectionAccess } = call;
  const account = await requireAccount(call, accountId);
  if (account.administrator)
    throw new RequestError(400, "The administrator is an owner of every part. That role cannot be changed.");
  await giveRole(call, account, role);
  await connectionAccess.recheck(account.id);
  return { members: await store.listMembers(member.partId) };
}

export const roleRoutes: Route[] = [
  partRoute(
    "POST /parts/:id/invites",
    {
      summary: "Make a guest's account with a role",
      status: 201,
      requires: ownersMay("invite"),
      body: strict({ name: boundedText(MAX_NAME_LENGTH), role: oneOf(ROLES), expires }),
    },
    async (call) => {
      const { member, body } = call;
      const account = { id: randomUUID(), name: body.name, administrator: false, guest: true, email: null };
      const link = await issueLink(call, account, { label: "Invite", expires: body.expires, partId: member.partId });
      await giveRole(call, account, body.role);
      return { ...link, account };
    },
  ),

  partRoute("GET /parts/:id/members", { summary: "Who has a role in the part" }, async ({ store, member }) => ({
    members: await store.listMembers(member.partId),
  })),

  partRoute(
    "PUT /parts/:id/members/:account",
    { summary: "Give an existing account a role", ...changingRoles, body: strict({ role: oneOf(ROLES) }) },
    (call) => changeRole(call, call.params.account, call.body.role),
  ),

  partRoute(
    "DELETE /parts/:id/members/:account",
    { summary: "Take an account's role away, and end its connections", ...changingRoles },
    (call) => changeRole(call, call.params.account, null),
  ),
];
