// A route is one declaration, which the router reads. None is served without a token, nor a part's without a role.
import { parse, readJson } from "@manyview/part";
import type { Account } from "@manyview/part/protocol";
import type { Store } from "@manyview/store";
import { type Request, type Response, Router } from "express";
import { z } from "zod";
import type { Access, Member } from "../access.ts";
import type { Errands } from "../errands/errands.ts";
import type { Room } from "../sync/room.ts";
import type { Rooms } from "../sync/rooms.ts";
import { readBody } from "./body.ts";

export interface Services {
  store: Store;
  access: Access;
  rooms: Rooms;
  errands: Errands;
}

interface Call extends Services {
  account: Account;
  request: Request;
  response: Response;
}

export interface PartCall extends Call {
  member: Member;
  room: Room;
}

interface Declaration<Params, Query, Body> {
  summary: string;
  /** Of a good answer. The default is 200. */
  status?: number;
  params?: z.ZodType<Params>;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** What the body is, if the handler reads it itself. */
  upload?: string;
}

/** Returns what to answer as JSON, or nothing if it has answered. */
type Handler<Given, Params, Query, Body> = (call: Given & { params: Params; query: Query; body: Body }) => unknown;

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
    body: (body && parse(body, readJson(await readBody(request, response), "The body"), "The body")) as Body,
  };
}

function addressOf(line: string): Pick<Route, "method" | "path"> {
  const [method = "", path = ""] = line.split(" ");
  return { method: method.toLowerCase() as Route["method"], path };
}

export function route<Params, Query, Body>(
  line: `${Method} /${string}`,
  declaration: Declaration<Params, Query, Body>,
  handle: Handler<Call, Params, Query, Body>,
): Route {
  const serve = async (call: Call): Promise<unknown> => handle({ ...call, ...(await inputsOf(declaration, call)) });
  return { ...declaration, ...addressOf(line), serve };
}

export function partRoute<Params, Query, Body>(
  line: `${Method} /parts/:id${string}`,
  declaration: Declaration<Params, Query, Body>,
  handle: Handler<PartCall, Params, Query, Body>,
): Route {
  async function serve(call: Call): Promise<unknown> {
    const member = await call.access.member(call.account, call.request.params.id);
    return call.rooms.use(member.partId, async (room) =>
      handle({ ...call, member, room, ...(await inputsOf(declaration, call)) }),
    );
  }
  return { ...declaration, ...addressOf(line), serve };
}

export function routerOf(routes: Route[], services: Services): Router {
  const router = Router();
  for (const { method, path, status = 200, serve } of routes)
    router[method](path, async (request, response) => {
      const account = await services.access.authenticate(
        /^Bearer +(.+)$/i.exec(request.headers.authorization ?? "")?.[1],
      );
      const answer = await serve({ ...services, account, request, response });
      if (!response.headersSent) response.status(status).json(answer);
    });
  return router;
}

export function count(max = 2 ** 31 - 1): z.ZodType<number> {
  const error = `expected a whole number from 1 to ${max}`;
  return z.coerce.number(error).int(error).min(1, error).max(max, error);
}

export const oneOf = <const Word extends string>(words: readonly Word[]): z.ZodType<Word> =>
  z.enum(words, `expected one of: ${words.join(", ")}`);

export const words = (max: number): z.ZodString =>
  z.string().trim().min(1, "is empty").max(max, `is longer than ${max} characters`);
