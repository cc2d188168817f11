// Reading, editing and exporting a part.
import { catalogue, EXPORT_FORMATS } from "@manyview/engine";
import { PLAN_FORMATS, strict } from "@manyview/part";
import { z } from "zod";
import { editorsMay } from "../permissions.ts";
import { readBody } from "./body.ts";
import { asAttachment } from "./download.ts";
import { oneOf } from "./inputs.ts";
import { partRoute, type Route, route } from "./route.ts";

const inView = z.object({ view: z.string() });
const requires = editorsMay("edit");

/** A setup sheet contains its own styles and pictures, and needs no scripts. */
const SHEET_POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'; sandbox allow-modals";

export const partRoutes: Route[] = [
  route("GET /catalogue", { summary: "Each view that can be opened, with its feature classes" }, () => catalogue()),

  partRoute("GET /parts/:id", { summary: "The part file" }, async ({ session, response }) => {
    response.type("json").send((await session.partFile()).text);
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
    async ({ session, jobs, requester, params: { format }, query, response }) => {
      const part = await session.partFile();
      const bytes = await jobs.run(requester, "exportPart", part.text, format, query.view);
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
    async ({ session, jobs, requester, params: { format }, query, response }) => {
      const part = await session.partFile();
      const sheet = await jobs.run(requester, "sheet", part.text, format, query.view);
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
    {
      summary: "Apply operations, all or none",
      requires,
      upload: "A JSON array of operations: add, set, remove, detach, variable, intent and resolve",
    },
    async ({ session, member, request, response }) => session.apply(await readBody(request, response), member),
  ),

  partRoute("POST /parts/:id/undo", { summary: "Undo the caller's last edit", requires }, ({ session, member }) =>
    session.revert("undo", member),
  ),

  partRoute(
    "POST /parts/:id/redo",
    { summary: "Redo the edit that the caller last undid", requires },
    ({ session, member }) => session.revert("redo", member),
  ),
];
