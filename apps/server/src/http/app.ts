// The HTTP application: security headers, the API, the page, and errors as JSON.

import { fileURLToPath } from "node:url";
import { InputError } from "@manyview/part";
import { isUnreachable } from "@manyview/store";
import express, { type ErrorRequestHandler, type Express, type RequestHandler } from "express";
import helmet from "helmet";
import { register } from "prom-client";
import { checkOrigin } from "../access.ts";
import { RETRY_AFTER_SECONDS } from "../limits.ts";
import { log } from "../log.ts";
import { administratorMay } from "../permissions.ts";
import { RequestError, unavailable } from "../request-error.ts";
import type { Services } from "../services.ts";
import { accountRoutes } from "./account-routes.ts";
import { historyRoutes } from "./history-routes.ts";
import { listRoutes } from "./list-routes.ts";
import { describeApi } from "./openapi.ts";
import { pageRoutes } from "./page-routes.ts";
import { partRoutes } from "./part-routes.ts";
import { roleRoutes } from "./role-routes.ts";
import { type Route, route, routerOf } from "./route.ts";
import { signOnRouter } from "./sign-on-routes.ts";

const ROUTES: Route[] = [
  ...listRoutes,
  ...partRoutes,
  ...historyRoutes,
  ...accountRoutes,
  ...roleRoutes,
  route("GET /openapi.json", { summary: "This description" }, () => describeApi(ROUTES)),
];

const METRICS = route(
  "GET /metrics",
  { summary: "This node's metrics", requires: administratorMay("read the metrics") },
  async ({ response }) => {
    response.type(register.contentType).send(await register.metrics());
  },
);

/** The path is relative to the bundle in dist/node. */
const PAGE_FOLDER = fileURLToPath(new URL("../web", import.meta.url));

/** An asset's file name contains a hash of its content, so a cached copy is never out of date. */
const ASSET_MAX_AGE = "1y";

const securityHeaders = helmet({
  contentSecurityPolicy: {
    useDefaults: false,
    directives: {
      defaultSrc: ["'self'"],
      imgSrc: ["'self'", "blob:"],
      baseUri: ["'none'"],
      formAction: ["'none'"],
      frameAncestors: ["'none'"],
      objectSrc: ["'none'"],
    },
  },
  // TLS, and so this header, is left to a proxy in front of the server.
  strictTransportSecurity: false,
});

const guardApi =
  ({ publicUrl }: Services): RequestHandler =>
  (request, response, next) => {
    response.set("Cache-Control", "no-store");
    checkOrigin(request, publicUrl);
    next();
  };

function asRequestError(error: unknown): RequestError {
  if (error instanceof RequestError) return error;
  if (error instanceof InputError) return new RequestError(400, error.message);
  // Express gives a 4xx `status` to errors that come from reading the request.
  if (error instanceof Error && "status" in error && Number(error.status) < 500)
    return new RequestError(Number(error.status), `The request cannot be served: ${error.message}.`);
  log.error({ err: error }, "A request failed");
  if (isUnreachable(error)) return unavailable("The database cannot be reached");
  return new RequestError(500, "The server had an internal error. The cause is in the server's log.");
}

const sendError: ErrorRequestHandler = (error, _request, response, next) => {
  if (response.headersSent) return next(error);
  const { status, message } = asRequestError(error);
  if (status === 401) response.set("WWW-Authenticate", "Bearer");
  if (status === 429 || status === 503) response.set("Retry-After", String(RETRY_AFTER_SECONDS));
  response.status(status).json({ error: message });
};

export function createApp(services: Services): Express {
  return express()
    .use(securityHeaders)
    .get("/healthz", async (_request, response) => {
      await services.store.ping().catch(() => Promise.reject(new RequestError(503, "The database cannot be reached.")));
      response.json({ status: "ready" });
    })
    .use(routerOf([METRICS], services))
    .use("/api", guardApi(services), signOnRouter(services), routerOf([...ROUTES, ...pageRoutes], services))
    .use("/assets", express.static(`${PAGE_FOLDER}/assets`, { immutable: true, maxAge: ASSET_MAX_AGE }))
    .get(["/", "/sign-in", "/parts/:id"], (_request, response) =>
      response.sendFile("index.html", { root: PAGE_FOLDER }),
    )
    .use(({ method, path }) => {
      throw new RequestError(404, `There is no route ${method} ${path}.`);
    })
    .use(sendError);
}
