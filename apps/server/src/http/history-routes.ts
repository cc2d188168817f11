// Routes for a part's history: entries, versions, comments, export and restore.

import { pipeline } from "node:stream/promises";
import { type Part, strict, viewNameSchema } from "@manyview/part";
import { ACTIONS, type Version } from "@manyview/part/protocol";
import { z } from "zod";
import { differenceOf } from "../audit/difference.ts";
import { HISTORY_FORMATS, streamHistory } from "../audit/history-export.ts";
import { inconsistenciesOf } from "../audit/inconsistencies.ts";
import { noEntry, pastStateAt, updatesAt } from "../audit/past-state.ts";
import { MAX_NAME_LENGTH } from "../limits.ts";
import { recordsOf } from "../modelling/history-entries.ts";
import { editorsMay, ownersMay } from "../permissions.ts";
import { asAttachment } from "./download.ts";
import { boundedText, dateTime, oneOf, positiveInteger } from "./inputs.ts";
import { type PartCall, partRoute, type Route } from "./route.ts";

/** Entries in one response. A longer history is read in pages, or exported. */
const DEFAULT_PAGE_SIZE = 100;
const MAX_PAGE_SIZE = 1000;

/** A few pages of text. A comment stays in the history for ever. */
const MAX_COMMENT_LENGTH = 10_000;

const atEntry = z.object({ seq: positiveInteger() });

const filter = {
  author: z.string().optional(),
  action: oneOf(ACTIONS).optional(),
  view: viewNameSchema.optional(),
  feature: z.string().optional(),
  since: dateTime.optional(),
  until: dateTime.optional(),
  verdict: oneOf(["valid", "invalid", "consistent", "inconsistent"]).optional(),
};

/** The part after a history entry. Its imported solids are left out, because they never change. */
const partAt = async (call: PartCall, seq: number): Promise<Part> =>
  call.jobs.run(call.requester, "part", await updatesAt(call.store, call.member.partId, seq));

export const historyRoutes: Route[] = [
  partRoute(
    "GET /parts/:id/history",
    {
      summary: "History entries, newest first; or with `after`, oldest first",
      query: strict({
        ...filter,
        before: positiveInteger().optional(),
        after: positiveInteger().optional(),
        limit: positiveInteger(MAX_PAGE_SIZE).default(DEFAULT_PAGE_SIZE),
      }),
    },
    async ({ session, store, member, query }) => {
      await session.flush();
      return store.readHistory(member.partId, query);
    },
  ),

  partRoute(
    "GET /parts/:id/history/:seq",
    { summary: "The part file as it was after an entry", params: atEntry },
    async (call) => {
      const past = await pastStateAt(call.store, call.member.partId, call.params.seq);
      call.response.type("json").send(await call.jobs.run(call.requester, "partFile", past));
    },
  ),

  partRoute(
    "POST /parts/:id/history/:seq/restore",
    { summary: "Go back to an entry, by a new edit", requires: ownersMay("restore the part"), params: atEntry },
    async (call) => {
      const { session, member, params } = call;
      return session.restore(await partAt(call, params.seq), params.seq, member);
    },
  ),

  partRoute(
    "POST /parts/:id/history/:seq/name",
    {
      summary: "Make an entry a named version",
      status: 201,
      requires: editorsMay("name a version"),
      params: atEntry,
      body: strict({ name: boundedText(MAX_NAME_LENGTH) }),
    },
    async ({ session, store, member: { partId, author }, params: { seq }, body: { name } }) => {
      if ((await store.readHistory(partId, { after: seq - 1, limit: 1 })).entries.length === 0) throw noEntry(seq);
      session.requireEditable();
      await session.addHistoryEntry(
        { action: "version", view: null, changes: [{ kind: "version", name, seq }] },
        author,
      );
      return { name, seq };
    },
  ),

  partRoute("GET /parts/:id/versions", { summary: "The named versions" }, async ({ store, member }) => {
    const versions: Version[] = [];
    for await (const { time, author, changes } of streamHistory(store, member.partId, { action: "version" }))
      for (const change of changes)
        if (change.kind === "version") versions.push({ name: change.name, seq: change.seq, time, author });
    return { versions };
  }),

  partRoute(
    "GET /parts/:id/difference",
    { summary: "What differs between two entries", query: strict({ from: positiveInteger(), to: positiveInteger() }) },
    async (call) => {
      const [from, to] = [await partAt(call, call.query.from), await partAt(call, call.query.to)];
      return { changes: recordsOf(differenceOf(from, to, Object.keys({ ...from.views, ...to.views }))) };
    },
  ),

  partRoute(
    "GET /parts/:id/inconsistencies",
    { summary: "When the views were inconsistent, why, and for how long" },
    async ({ session, store, member }) => {
      await session.flush();
      return { inconsistencies: inconsistenciesOf(await store.readConsistencyChanges(member.partId)) };
    },
  ),

  partRoute(
    "GET /parts/:id/audit/:format",
    {
      summary: "The history as a file, oldest first",
      params: z.object({ format: oneOf(["csv", "json"]) }),
      query: strict(filter),
    },
    async ({ session, store, account, member: { partId }, params: { format }, query, response }) => {
      await session.flush();
      const [part] = await store.listParts(account, partId);
      await pipeline(
        HISTORY_FORMATS[format](streamHistory(store, partId, query)),
        asAttachment(response, `${part?.name} history`, format),
      );
    },
  ),

  partRoute(
    "POST /parts/:id/comments",
    {
      summary: "Comment on the part, a view or a feature",
      status: 201,
      body: strict({
        text: boundedText(MAX_COMMENT_LENGTH),
        view: viewNameSchema.optional(),
        feature: boundedText(MAX_NAME_LENGTH).optional(),
      }),
    },
    async ({ session, member, body }) => {
      session.requireEditable();
      const comment = { kind: "comment", text: body.text, id: body.feature ?? null } as const;
      await session.addHistoryEntry({ action: "comment", view: body.view ?? null, changes: [comment] }, member.author);
      return body;
    },
  ),
];
