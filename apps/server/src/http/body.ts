// A request body is read only after the caller's role has been checked. Its content type does not matter.
import { promisify } from "node:util";
import { parse, readJson } from "@manyview/part";
import express, { type Request, type Response } from "express";
import type { z } from "zod";
import { MAX_MEGABYTES, MAX_SMALL_MEGABYTES } from "../limits.ts";
import { RequestError } from "../request-error.ts";

/** Give the bytes to another thread to parse. */
export async function readBody(request: Request, response: Response, megabytes = MAX_MEGABYTES): Promise<Buffer> {
  await promisify(express.raw({ type: () => true, limit: `${megabytes}mb` }))(request, response).catch((error) => {
    throw error.status === 413 ? new RequestError(413, `The body is over the limit of ${megabytes} MB.`) : error;
  });
  return Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
}

/** This parses on the main thread, so the body must be small. */
export const readJsonBody = async <Body>(
  schema: z.ZodType<Body>,
  request: Request,
  response: Response,
): Promise<Body> =>
  parse(schema, readJson(await readBody(request, response, MAX_SMALL_MEGABYTES), "The body"), "The body");
