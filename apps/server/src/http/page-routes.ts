// What only the page asks. These routes change with it, so they are left out of the API's description.
import { placementRequestSchema, strict, viewNameSchema } from "@manyview/part";
import { packGraphics } from "@manyview/part/protocol";
import type { Response } from "express";
import { z } from "zod";
import { pastOf } from "../audit/past.ts";
import { count } from "./inputs.ts";
import { partRoute, type Route, route } from "./route.ts";

const view = viewNameSchema;
const MOST_SKETCHES = 20;

function sendGraphics(response: Response, figures: unknown): void {
  response.type("application/octet-stream").send(Buffer.from(packGraphics(figures)));
}

export const pageRoutes: Route[] = [
  partRoute(
    "POST /parts/:id/page/propose",
    { summary: "The feature that a click would make", body: strict({ view, placing: placementRequestSchema }) },
    async ({ room, body, response }) => sendGraphics(response, await room.ask("propose", body.view, body.placing)),
  ),

  partRoute(
    "POST /parts/:id/page/sketch",
    {
      summary: "The volumes and dimensions that some features would have",
      body: strict({ view, features: z.array(z.object({ id: z.string() }).catchall(z.json())).max(MOST_SKETCHES) }),
    },
    async ({ room, body, response }) => sendGraphics(response, await room.ask("preview", body.view, body.features)),
  ),

  partRoute(
    "POST /parts/:id/page/stage",
    { summary: "A view with only its first features", body: strict({ view, count: count() }) },
    async ({ room, body, response }) => sendGraphics(response, await room.ask("partialView", body.view, body.count)),
  ),

  partRoute(
    "POST /parts/:id/page/cells",
    { summary: "The cells, with their owner lists", body: strict({ onlyInconsistent: z.boolean() }) },
    async ({ room, body, response }) => sendGraphics(response, await room.ask("cells", body.onlyInconsistent)),
  ),

  partRoute(
    "POST /parts/:id/page/plan",
    { summary: "The setup sheet of an open view", body: strict({ view }) },
    async ({ room, body, response }) => sendGraphics(response, await room.ask("plan", body.view)),
  ),

  partRoute(
    "POST /parts/:id/page/compare",
    { summary: "The part at one entry, against another", body: strict({ view, seq: count(), against: count() }) },
    async ({ store, errands, member: { partId }, body, response }) => {
      const [past, other] = [await pastOf(store, partId, body.seq), await pastOf(store, partId, body.against)];
      sendGraphics(response, await errands.run("compare", past, other, body.view));
    },
  ),

  // Not a part's route: a list of parts must not load them all.
  route("GET /parts/:id/page/thumbnail", { summary: "A small picture of the part" }, async (call) => {
    const { partId } = await call.access.member(call.account, call.request.params.id);
    call.response.type("png").send(Buffer.from(await call.thumbnails.of(partId)));
  }),
];
