// The workbench's routes for single sign-on. They need no token, because they are how a person gets one.
import { strict } from "@manyview/part";
import { signOnAttemptSchema } from "@manyview/part/protocol";
import { Router } from "express";
import { z } from "zod";
import { requestRate } from "../limits.ts";
import { RequestError } from "../request-error.ts";
import type { Services } from "../services.ts";
import type { SignOn } from "../sign-on.ts";
import { readJsonBody } from "./body.ts";

const startSchema = strict({ asksAgain: z.boolean() });
const finishSchema = strict({ query: z.string(), attempt: signOnAttemptSchema });

export function signOnRouter({ signOn, access }: Services): Router {
  // One rate for all callers, because they have no account yet. It protects the provider.
  const rate = requestRate();
  const provider = (): SignOn => {
    if (!signOn) throw new RequestError(404, "This server has no single sign-on.");
    rate.spend();
    return signOn;
  };
  return Router()
    .get("/page/sign-on", (_request, response) => void response.json({ isOffered: signOn !== undefined }))
    .post("/page/sign-on/start", async (request, response) => {
      response.json(await provider().start((await readJsonBody(startSchema, request, response)).asksAgain));
    })
    .post("/page/sign-on/finish", async (request, response) => {
      const { query, attempt } = await readJsonBody(finishSchema, request, response);
      response.json({ token: await access.signInAs(await provider().finish(query, attempt)) });
    });
}
