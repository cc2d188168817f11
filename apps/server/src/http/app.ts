// The HTTP application: security headers, the API, the page, and errors as JSON.
import { fileURLToPath } from "node:url";
import { InputError } from "@manyview/part";
import express, { type ErrorRequestHandler, type Express, type RequestHandler } from "express";
import helmet from "helmet";
import { checkOrigin } from "../access.ts";
import { log } from "../log.ts";
import { Refusal } from "../refusal.ts";
import { accessRoutes } from "./access-routes.ts";
import { historyRoutes } from "./history-routes.ts";
import { partRoutes } from "./part-routes.ts";
import { routerOf, type Services } from "./route.ts";

const ROUTES = [...partRoutes, ...historyRoutes, ...accessRoutes];

/** From the bundle in dist/node. */
const PAGE_FOLDER = fileURLToPath(new URL("../web", import.meta.url));

const securityHeaders = helmet({
  contentSecurityPolicy: {
    useDefaults: false,
    directives: {
      defaultSrc: ["'self'"],
      baseUri: ["'none'"],
      formAction: ["'none'"],
      frameAncestors: ["'none'"],
      objectSrc: ["'none'"],
    },
  },
  // TLS is for a proxy in front to offer, and to insist on.
  strictTransportSecurity: false,
});

const guardApi: RequestHandler = (request, response, next) => {
  response.set("Cache-Control", "no-store");
  checkOrigin(request);
  next();
};

function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof InputError) return new Refusal(400, error.message);
  // Express marks what it could not read in a request.
  if (error instanceof Error && "status" in error && Number(error.status) < 500)
    return new Refusal(Number(error.status), `The request cannot be served: ${error.message}.`);
  log.error({ err: error }, "A request failed");
  return new Refusal(500, "The server failed to answer. Its log has the cause.");
}

const sendError: ErrorRequestHandler = (error, _request, response, next) => {
  if (response.headersSent) return next(error);
  const { status, message } = asRefusal(error);
  if (status === 401) response.set("WWW-Authenticate", "Bearer");
  response.status(status).json({ error: message });
};

export function createApp(services: Services): Express {
  return express()
    .use(securityHeaders)
    .get("/healthz", (_request, response) => void response.json({ status: "ready" }))
    .use("/api", guardApi, routerOf(ROUTES, services))
    .use("/assets", express.static(`${PAGE_FOLDER}/assets`, { immutable: true, maxAge: "1y" }))
    .get(["/", "/parts/:id"], (_request, response) => response.sendFile("index.html", { root: PAGE_FOLDER }))
    .use(({ method, path }) => {
      throw new Refusal(404, `There is no route ${method} ${path}.`);
    })
    .use(sendError);
}
