// The routes under /api.
import { catalogue, checkPart } from "@manyview/engine";
import { formatPart, InputError, type Part, parse, readJson, readOperations, readPart, strict } from "@manyview/part";
import { readDocument } from "@manyview/part/document";
import { type Account, ROLES } from "@manyview/part/protocol";
import type { Store } from "@manyview/store";
import { type Request, type Response, Router } from "express";
import { z } from "zod";
import { type Access, type Member, signInLink } from "../access.ts";
import { Refusal } from "../refusal.ts";
import { createReplica } from "../replica.ts";
import { demand } from "../rights.ts";
import type { Rooms } from "../sync/rooms.ts";
import { isCadFile, readBody } from "./body.ts";

export interface Services {
  store: Store;
  access: Access;
  rooms: Rooms;
}

const inviteSchema = strict({
  name: z.string().trim().min(1, "is empty").max(200, "is longer than 200 characters"),
  role: z.enum(ROLES, `expected one of: ${ROLES.join(", ")}`),
});

const count = (max: number): z.ZodType<number> => {
  const error = `expected a whole number from 1 to ${max}`;
  return z.coerce.number(error).int(error).min(1, error).max(max, error);
};
const seqSchema = count(2 ** 31 - 1);
const pageSchema = z.object({ before: seqSchema.optional(), limit: count(1000).default(100) });

const sendPart = (response: Response, part: Part): void => void response.type("json").send(formatPart(part));

export function apiRoutes({ store, access, rooms }: Services): Router {
  const router = Router();
  const accountOf = (request: Request): Promise<Account> =>
    access.authenticate(/^Bearer +(.+)$/i.exec(request.headers.authorization ?? "")?.[1]);
  const memberOf = async (request: Request): Promise<Member> =>
    access.member(await accountOf(request), request.params.id);

  router.get("/me", async (request, response) => {
    response.json(await accountOf(request));
  });

  router.get("/catalogue", async (request, response) => {
    await accountOf(request);
    response.json(catalogue());
  });

  router.get("/parts", async (request, response) => {
    response.json({ parts: await store.listParts(await accountOf(request)) });
  });

  router.post("/parts", async (request, response) => {
    const { administrator, ...author } = await accountOf(request);
    if (!administrator) throw new Refusal(403, "Only the administrator can add parts.");
    const body = await readBody(request, response);
    if (isCadFile(body)) throw new InputError("This server cannot import STEP or STL. Send a Manyview part file.");
    const part = readPart(body);
    checkPart(part);
    const id = await rooms.create(part, author);
    response.status(201).location(`/api/parts/${id}`).json({ id });
  });

  router.get("/parts/:id", async (request, response) => {
    const { partId } = await memberOf(request);
    sendPart(response, await rooms.use(partId, (room) => room.part()));
  });

  router.get("/parts/:id/report", async (request, response) => {
    const { partId } = await memberOf(request);
    response.json(await rooms.use(partId, (room) => room.report()));
  });

  router.get("/parts/:id/catalogue", async (request, response) => {
    const { partId } = await memberOf(request);
    const { library } = await rooms.use(partId, (room) => room.part());
    response.json(catalogue(library));
  });

  router.post("/parts/:id/views/:view", async (request, response) => {
    const member = await memberOf(request);
    response.json(await rooms.use(member.partId, (room) => room.open(request.params.view, member)));
  });

  router.post("/parts/:id/ops", async (request, response) => {
    const member = await memberOf(request);
    const operations = readOperations(await readBody(request, response));
    response.json(await rooms.use(member.partId, (room) => room.apply(operations, member)));
  });

  for (const reversal of ["undo", "redo"] as const)
    router.post(`/parts/:id/${reversal}`, async (request, response) => {
      const member = await memberOf(request);
      response.json(await rooms.use(member.partId, (room) => room.revert(reversal, member)));
    });

  router.post("/parts/:id/invites", async (request, response) => {
    const { partId, role } = await memberOf(request);
    demand(role === "owner", role, "invite");
    const invite = parse(inviteSchema, readJson(await readBody(request, response), "The invite"), "The invite");
    const token = await access.invite(invite.name, partId, invite.role);
    const base = request.headers.origin ?? `${request.protocol}://${request.host}`;
    response.status(201).json({ token, url: signInLink(base, partId, token) });
  });

  router.get("/parts/:id/history", async (request, response) => {
    const { partId } = await memberOf(request);
    const page = parse(pageSchema, request.query, "The query");
    await rooms.use(partId, (room) => room.settle());
    response.json(await store.readHistory(partId, page));
  });

  router.get("/parts/:id/history/:seq", async (request, response) => {
    const { partId } = await memberOf(request);
    const seq = parse(seqSchema, request.params.seq, "The number of the entry");
    const updates = await store.updatesAt(partId, seq);
    if (updates.length === 0) throw new Refusal(404, `The history has no entry ${seq}.`);
    sendPart(response, readDocument(createReplica(updates)));
  });

  return router;
}
