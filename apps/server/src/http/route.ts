// Each route is declared once, for both the router and the OpenAPI description. Every route needs a token. A
// `partRoute` also needs a role in the part.
import { parse } from "@manyview/part";
import type { Caller, Role } from "@manyview/part/protocol";
import { type Request, type Response, Router } from "express";
import { setIfUndefined } from "lib0/map";
import type { z } from "zod";
import type { Member } from "../access.ts";
import { HeldElsewhereError } from "../cluster/leases.ts";
import { mayRelay, relayRequest } from "../cluster/relay.ts";
import type { Requester } from "../jobs/fair-queue.ts";
import { type Rate, requestRate } from "../limits.ts";
import { metrics } from "../metrics.ts";
import type { Requirement } from "../permissions.ts";
import { RequestError } from "../request-error.ts";
import type { Services } from "../services.ts";
import type { PartSession } from "../sync/part-session.ts";
import { readJsonBody } from "./body.ts";

export interface Call extends Services {
  account: Caller;
  token: string;
  /** For jobs that run on behalf of this request. */
  requester: Requester;
  request: Request;
  response: Response;
}

export interface PartCall extends Call {
  member: Member;
  session: PartSession;
}

interface Declaration<Params, Query, Body> {
  summary: string;
  /** The status of a successful response. The default is 200. */
  status?: number;
  params?: z.ZodType<Params>;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** A description of the body, if the handler reads the body itself. */
  upload?: string;
}

/** Returns the value to send as JSON, or nothing if it has sent the response itself. */
type Handler<Given, Params, Query, Body> = (call: Given & { params: Params; query: Query; body: Body }) => unknown;

/** It is checked before the part is loaded and the body is read. */
type Requires<Who> = { requires?: Requirement<Who> };

/** The status that proxies log for a request whose caller has gone. Nobody receives it. */
const CALLER_GONE = 499;

type Method = "GET" | "POST" | "PUT" | "DELETE";

export interface Route extends Declaration<unknown, unknown, unknown> {
  method: Lowercase<Method>;
  path: string;
  serve(call: Call): Promise<unknown>;
}

async function inputsOf<Params, Query, Body>(
  { params, query, body }: Declaration<Params, Query, Body>,
  { request, response }: Call,
): Promise<{ params: Params; query: Query; body: Body }> {
  return {
    params: (params && parse(params, request.params, "The address")) as Params,
    query: (query && parse(query, request.query, "The query")) as Query,
    body: (body && (await readJsonBody(body, request, response))) as Body,
  };
}

function addressOf(line: string): Pick<Route, "method" | "path"> {
  const [method = "", path = ""] = line.split(" ");
  return { method: method.toLowerCase() as Route["method"], path };
}

export function route<Params, Query, Body>(
  line: `${Method} /${string}`,
  declaration: Declaration<Params, Query, Body> & Requires<Caller>,
  handle: Handler<Call, Params, Query, Body>,
): Route {
  async function serve(call: Call): Promise<unknown> {
    declaration.requires?.(call.account);
    return handle({ ...call, ...(await inputsOf(declaration, call)) });
  }
  return { ...declaration, ...addressOf(line), serve };
}

export function partRoute<Params, Query, Body>(
  line: `${Method} /parts/:id${string}`,
  declaration: Declaration<Params, Query, Body> & Requires<Caller & { role: Role }>,
  handle: Handler<PartCall, Params, Query, Body>,
): Route {
  async function serve(call: Call): Promise<unknown> {
    const member = await call.access.member(call.account, call.request.params.id);
    declaration.requires?.({ ...call.account, role: member.role });
    const requester = { ...call.requester, partId: member.partId };
    return call.sessions.use(member.partId, async (session) =>
      handle({ ...call, member, session, requester, ...(await inputsOf(declaration, call)) }),
    );
  }
  return { ...declaration, ...addressOf(line), serve };
}

export function routerOf(routes: Route[], services: Services): Router {
  const router = Router();
  const rates = new Map<string, Rate>();
  for (const { method, path, status = 200, serve } of routes)
    router[method](path, async (request, response) => {
      const measure = metrics.requests.startTimer({ route: `${method.toUpperCase()} ${path}` });
      response.once("finish", () => measure({ status: response.statusCode }));
      const abandoned = new AbortController();
      response.once("close", () => abandoned.abort(new RequestError(CALLER_GONE, "The caller has gone.")));
      const token = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? "")?.[1] ?? "";
      const account = await services.access.authenticate(token);
      setIfUndefined(rates, account.id, requestRate).spend();
      const requester = { accountId: account.id, signal: abandoned.signal };
      const answer = await serve({ ...services, account, token, requester, request, response }).catch((error) => {
        if (!(error instanceof HeldElsewhereError && mayRelay(request))) throw error;
        return relayRequest(request, request.originalUrl, response, error);
      });
      if (!response.headersSent) response.status(status).json(answer);
    });
  return router;
}
