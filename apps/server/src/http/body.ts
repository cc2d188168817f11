// A request body is read only after authentication. It is read as bytes, whatever its content type.
import { promisify } from "node:util";
import express, { type Request, type Response } from "express";
import { MAX_MEGABYTES } from "../limits.ts";
import { RequestError } from "../request-error.ts";

const readRaw = promisify(express.raw({ type: () => true, limit: `${MAX_MEGABYTES}mb` }));

export async function readBody(request: Request, response: Response): Promise<Buffer> {
  await readRaw(request, response).catch((error) => {
    throw error.status === 413 ? new RequestError(413, `The body is over the limit of ${MAX_MEGABYTES} MB.`) : error;
  });
  return Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
}
