// The history of a part.
import { z } from "zod";
import { Refusal } from "../refusal.ts";
import { count, partRoute, type Route } from "./route.ts";

export const historyRoutes: Route[] = [
  partRoute(
    "GET /parts/:id/history",
    {
      summary: "History entries, newest first",
      query: z.object({ before: count().optional(), limit: count(1000).default(100) }),
    },
    async ({ room, store, member, query }) => {
      await room.settle();
      return store.readHistory(member.partId, query);
    },
  ),

  partRoute(
    "GET /parts/:id/history/:seq",
    { summary: "The part file as it stood after an entry", params: z.object({ seq: count() }) },
    async ({ store, errands, member: { partId }, params: { seq }, response }) => {
      const updates = await store.updatesAt(partId, seq);
      if (updates.length === 0) throw new Refusal(404, `The history has no entry ${seq}.`);
      response.type("json").send(await errands.run("partFile", { updates, solids: await store.readSolids(partId) }));
    },
  ),
];
