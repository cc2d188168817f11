// The list of parts: adding, archiving and deleting parts, and what waits in each.
import { LENGTH_UNITS, type LengthUnit } from "@manyview/engine";
import { strict } from "@manyview/part";
import { z } from "zod";
import { MAX_NAME_LENGTH } from "../limits.ts";
import { administratorMay, membersMay, ownersMay } from "../permissions.ts";
import { readBody } from "./body.ts";
import { boundedText, oneOf, positiveInteger } from "./inputs.ts";
import { partRoute, type Route, route } from "./route.ts";

export const listRoutes: Route[] = [
  route(
    "GET /parts",
    {
      summary: "The caller's parts, each with what waits for them",
      query: z.object({ archived: oneOf(["true", "false"]).default("false") }),
    },
    async ({ store, account, query }) => ({ parts: await store.listWaiting(account, query.archived === "true") }),
  ),

  route(
    "POST /parts",
    {
      summary: "Add a part, and become its owner",
      status: 201,
      requires: membersMay("add parts"),
      upload: "A part file, or a STEP, STL or 3MF file",
      query: strict({
        name: boundedText(MAX_NAME_LENGTH).default("Untitled"),
        units: oneOf(Object.keys(LENGTH_UNITS) as LengthUnit[]).optional(),
        solid: positiveInteger().optional(),
      }),
    },
    async ({ account, query, jobs, requester, sessions, request, response }) => {
      const { file, notes } = await jobs.run(requester, "readUpload", await readBody(request, response), query);
      const partId = await sessions.create(file, account);
      response.location(`/api/parts/${partId}`);
      return { id: partId, notes };
    },
  ),

  // These two are not a `partRoute`, because they do not need the part in memory.
  route("GET /parts/:id/summary", { summary: "The part's name and verdict, and the caller's role" }, (call) =>
    call.access.summary(call.account, call.request.params.id),
  ),

  route(
    "PUT /parts/:id/read",
    { summary: "Mark the comments up to a history entry as read", body: strict({ seq: positiveInteger() }) },
    async ({ access, store, account, request, body }) => {
      await store.markRead((await access.summary(account, request.params.id)).id, account.id, body.seq);
      return body;
    },
  ),

  partRoute(
    "PUT /parts/:id/archived",
    {
      summary: "Archive the part, or bring it back",
      requires: ownersMay("archive the part"),
      body: strict({ archived: z.boolean() }),
    },
    async ({ session, member, body }) => {
      await session.setArchived(body.archived, member.author);
      return body;
    },
  ),

  partRoute(
    "DELETE /parts/:id",
    { summary: "Delete an archived part, with its history", requires: administratorMay("delete a part") },
    async ({ session, member }) => {
      await session.delete(member.author);
      return {};
    },
  ),

  route(
    "GET /deleted-parts",
    { summary: "Who deleted which parts", requires: administratorMay("see the deleted parts") },
    async ({ store }) => ({ parts: await store.listDeletedParts() }),
  ),
];
