// Accounts, and their roles in parts.
import { strict } from "@manyview/part";
import { ROLES } from "@manyview/part/protocol";
import { signInLink } from "../access.ts";
import { demand } from "../rights.ts";
import { oneOf, partRoute, type Route, route, words } from "./route.ts";

export const accessRoutes: Route[] = [
  route("GET /me", { summary: "The caller's account" }, ({ account }) => account),

  partRoute(
    "POST /parts/:id/invites",
    { summary: "Make an account with a role", status: 201, body: strict({ name: words(200), role: oneOf(ROLES) }) },
    async ({ access, member: { partId, role }, body, request }) => {
      demand(role === "owner", role, "invite");
      const token = await access.invite(body.name, partId, body.role);
      const base = request.headers.origin ?? `${request.protocol}://${request.host}`;
      return { token, url: signInLink(base, partId, token) };
    },
  ),
];
