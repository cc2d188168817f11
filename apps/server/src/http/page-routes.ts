// Routes that only the workbench uses. They change with it, so they are left out of the OpenAPI description.
import { placementRequestSchema, strict, viewNameSchema } from "@manyview/part";
import { packGraphics } from "@manyview/part/protocol";
import type { Response } from "express";
import { z } from "zod";
import { pastStateAt } from "../audit/past-state.ts";
import { positiveInteger } from "./inputs.ts";
import { partRoute, type Route, route } from "./route.ts";

const view = viewNameSchema;
/** A preview runs on the part's worker, so a large one would delay edits. */
const MAX_PREVIEW_FEATURES = 20;

function sendGraphics(response: Response, graphics: unknown): void {
  response.type("application/octet-stream").send(Buffer.from(packGraphics(graphics)));
}

export const pageRoutes: Route[] = [
  partRoute(
    "POST /parts/:id/page/propose",
    { summary: "The feature that a click would make", body: strict({ view, placing: placementRequestSchema }) },
    async ({ session, body, response }) =>
      sendGraphics(response, await session.query("propose", body.view, body.placing)),
  ),

  partRoute(
    "POST /parts/:id/page/sketch",
    {
      summary: "The volumes and dimensions that some features would have",
      body: strict({
        view,
        features: z.array(z.object({ id: z.string() }).catchall(z.json())).max(MAX_PREVIEW_FEATURES),
      }),
    },
    async ({ session, body, response }) =>
      sendGraphics(response, await session.query("preview", body.view, body.features)),
  ),

  partRoute(
    "POST /parts/:id/page/stage",
    { summary: "A view with only its first features", body: strict({ view, count: positiveInteger() }) },
    async ({ session, body, response }) =>
      sendGraphics(response, await session.query("partialView", body.view, body.count)),
  ),

  partRoute(
    "POST /parts/:id/page/cells",
    { summary: "The cells, with their owner lists", body: strict({ onlyInconsistent: z.boolean() }) },
    async ({ session, body, response }) => sendGraphics(response, await session.query("cells", body.onlyInconsistent)),
  ),

  partRoute(
    "POST /parts/:id/page/plan",
    { summary: "The setup sheet of an open view", body: strict({ view }) },
    async ({ session, body, response }) => sendGraphics(response, await session.query("plan", body.view)),
  ),

  partRoute(
    "POST /parts/:id/page/compare",
    {
      summary: "The part at one entry, against another",
      body: strict({ view, seq: positiveInteger(), against: positiveInteger() }),
    },
    async ({ store, jobs, requester, member: { partId }, body, response }) => {
      const [past, other] = [
        await pastStateAt(store, partId, body.seq),
        await pastStateAt(store, partId, body.against),
      ];
      sendGraphics(response, await jobs.run(requester, "compare", past, other, body.view));
    },
  ),

  // This is not a `partRoute`, because showing the list of parts must not start a session for each.
  route("GET /parts/:id/page/thumbnail", { summary: "A small picture of the part" }, async (call) => {
    const { partId } = await call.access.member(call.account, call.request.params.id);
    call.response.type("png").send(Buffer.from(await call.thumbnails.of(partId)));
  }),
];
