// Adding, reading, editing and exporting parts.
import { catalogue, EXPORT_FORMATS, LENGTH_UNITS, type LengthUnit } from "@manyview/engine";
import { formatPart, PLAN_FORMATS, readOperations, strict } from "@manyview/part";
import { z } from "zod";
import { Refusal } from "../refusal.ts";
import { readBody } from "./body.ts";
import { offerAs } from "./download.ts";
import { count, oneOf, words } from "./inputs.ts";
import { partRoute, type Route, route } from "./route.ts";

const inView = z.object({ view: z.string() });

/** A sheet carries its own style and pictures, and runs nothing. */
const SHEET_POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'; sandbox allow-modals";

export const partRoutes: Route[] = [
  route("GET /catalogue", { summary: "Each view that can be opened, with its feature classes" }, () => catalogue()),

  route("GET /parts", { summary: "The caller's parts" }, async ({ store, account }) => ({
    parts: await store.listParts(account),
  })),

  route(
    "POST /parts",
    {
      summary: "Add a part",
      status: 201,
      upload: "A part file, or a STEP or STL file",
      query: strict({
        name: words(200).default("Untitled"),
        units: oneOf(Object.keys(LENGTH_UNITS) as LengthUnit[]).optional(),
        solid: count().optional(),
      }),
    },
    async ({ account: { id, name, administrator }, query, errands, rooms, request, response }) => {
      if (!administrator) throw new Refusal(403, "Only the administrator can add parts.");
      const { part, notes } = await errands.run("readUpload", await readBody(request, response), query);
      const partId = await rooms.create(part, { id, name });
      response.location(`/api/parts/${partId}`);
      return { id: partId, notes };
    },
  ),

  partRoute("GET /parts/:id", { summary: "The part file" }, async ({ room, response }) => {
    response.type("json").send(formatPart(await room.part()));
  }),

  partRoute("GET /parts/:id/report", { summary: "The report, covering every edit so far" }, ({ room }) =>
    room.report(),
  ),

  partRoute("GET /parts/:id/catalogue", { summary: "The catalogue, with the part's own library" }, async ({ room }) =>
    catalogue(await room.library()),
  ),

  partRoute(
    "GET /parts/:id/export/:format",
    {
      summary: "The solid of an open view, as a file for another system",
      params: z.object({ format: oneOf(EXPORT_FORMATS) }),
      query: strict({ view: z.string().optional() }),
    },
    async ({ room, errands, params: { format }, query, response }) => {
      const part = await room.part();
      const bytes = await errands.run("exportPart", part, format, query.view);
      offerAs(response, part.name, format).send(bytes);
    },
  ),

  partRoute(
    "GET /parts/:id/plan/:format",
    {
      summary: "The setup sheet",
      params: z.object({ format: oneOf(PLAN_FORMATS) }),
      query: strict({ view: z.string().default("manufacturing") }),
    },
    async ({ room, errands, params: { format }, query, response }) => {
      const part = await room.part();
      const sheet = await errands.run("sheet", part, format, query.view);
      if (format === "csv") offerAs(response, part.name, format);
      response.type(format).set("Content-Security-Policy", SHEET_POLICY).send(sheet);
    },
  ),

  partRoute(
    "POST /parts/:id/views/:view",
    { summary: "Open a view, or build an open one afresh", params: inView },
    ({ room, params, member }) => room.open(params.view, member),
  ),

  partRoute(
    "POST /parts/:id/views/:view/cancel",
    { summary: "Give up the opening of a view", status: 202, params: inView },
    ({ room, params, member }) => {
      room.cancelOpening(params.view, member);
      return {};
    },
  ),

  partRoute(
    "POST /parts/:id/ops",
    { summary: "Apply operations, all or none", upload: "A JSON array of operations" },
    async ({ room, member, request, response }) =>
      room.apply(readOperations(await readBody(request, response)), member),
  ),

  partRoute("POST /parts/:id/undo", { summary: "Take back the caller's last edit" }, ({ room, member }) =>
    room.revert("undo", member),
  ),

  partRoute("POST /parts/:id/redo", { summary: "Take back the caller's last undo" }, ({ room, member }) =>
    room.revert("redo", member),
  ),
];
