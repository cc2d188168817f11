// Adding, reading, editing and exporting parts.
import { catalogue, EXPORT_FORMATS, LENGTH_UNITS, type LengthUnit } from "@manyview/engine";
import { formatPart, PLAN_FORMATS, readOperations, strict } from "@manyview/part";
import { z } from "zod";
import { RequestError } from "../request-error.ts";
import { readBody } from "./body.ts";
import { asAttachment } from "./download.ts";
import { boundedText, MAX_NAME_LENGTH, oneOf, positiveInteger } from "./inputs.ts";
import { partRoute, type Route, route } from "./route.ts";

const inView = z.object({ view: z.string() });

/** A setup sheet contains its own styles and pictures, and needs no scripts. */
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
        name: boundedText(MAX_NAME_LENGTH).default("Untitled"),
        units: oneOf(Object.keys(LENGTH_UNITS) as LengthUnit[]).optional(),
        solid: positiveInteger().optional(),
      }),
    },
    async ({ account: { id, name, administrator }, query, jobs, sessions, request, response }) => {
      if (!administrator) throw new RequestError(403, "Only the administrator can add parts.");
      const { part, notes } = await jobs.run("readUpload", await readBody(request, response), query);
      const partId = await sessions.create(part, { id, name });
      response.location(`/api/parts/${partId}`);
      return { id: partId, notes };
    },
  ),

  partRoute("GET /parts/:id", { summary: "The part file" }, async ({ session, response }) => {
    response.type("json").send(formatPart(await session.part()));
  }),

  partRoute("GET /parts/:id/report", { summary: "The report, covering every edit so far" }, ({ session }) =>
    session.report(),
  ),

  partRoute(
    "GET /parts/:id/catalogue",
    { summary: "The catalogue, with the part's own library" },
    async ({ session }) => catalogue(await session.library()),
  ),

  partRoute(
    "GET /parts/:id/export/:format",
    {
      summary: "The solid of an open view, as a file for another system",
      params: z.object({ format: oneOf(EXPORT_FORMATS) }),
      query: strict({ view: z.string().optional() }),
    },
    async ({ session, jobs, params: { format }, query, response }) => {
      const part = await session.part();
      const bytes = await jobs.run("exportPart", part, format, query.view);
      asAttachment(response, part.name, format).send(bytes);
    },
  ),

  partRoute(
    "GET /parts/:id/plan/:format",
    {
      summary: "The setup sheet",
      params: z.object({ format: oneOf(PLAN_FORMATS) }),
      query: strict({ view: z.string().default("manufacturing") }),
    },
    async ({ session, jobs, params: { format }, query, response }) => {
      const part = await session.part();
      const sheet = await jobs.run("sheet", part, format, query.view);
      if (format === "csv") asAttachment(response, part.name, format);
      response.type(format).set("Content-Security-Policy", SHEET_POLICY).send(sheet);
    },
  ),

  partRoute(
    "POST /parts/:id/views/:view",
    { summary: "Open a view, or rebuild a view that is already open", params: inView },
    ({ session, params, member }) => session.open(params.view, member),
  ),

  partRoute(
    "POST /parts/:id/views/:view/cancel",
    { summary: "Cancel the opening of a view", status: 202, params: inView },
    ({ session, params, member }) => {
      session.cancelOpening(params.view, member);
      return {};
    },
  ),

  partRoute(
    "POST /parts/:id/ops",
    { summary: "Apply operations, all or none", upload: "A JSON array of operations" },
    async ({ session, member, request, response }) =>
      session.apply(readOperations(await readBody(request, response)), member),
  ),

  partRoute("POST /parts/:id/undo", { summary: "Undo the caller's last edit" }, ({ session, member }) =>
    session.revert("undo", member),
  ),

  partRoute("POST /parts/:id/redo", { summary: "Redo the edit that the caller last undid" }, ({ session, member }) =>
    session.revert("redo", member),
  ),
];
