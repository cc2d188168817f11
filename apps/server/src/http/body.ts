// Request bodies. They are read only once the caller is known, and as bytes whatever type they claim to have.
import { promisify } from "node:util";
import express, { type Request, type Response } from "express";
import { Refusal } from "../refusal.ts";

const MAX_MEGABYTES = 64;
const readRaw = promisify(express.raw({ type: () => true, limit: `${MAX_MEGABYTES}mb` }));

export async function readBody(request: Request, response: Response): Promise<Buffer> {
  await readRaw(request, response).catch((error) => {
    throw error.status === 413 ? new Refusal(413, `The body is over the limit of ${MAX_MEGABYTES} MB.`) : error;
  });
  return Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
}

/** STEP and text STL announce themselves. Binary STL has 84 bytes, ending in a count, and then 50 a triangle. */
export function isCadFile(body: Buffer): boolean {
  if (/^\s*(ISO-10303-21|solid\b)/.test(body.toString("utf8", 0, 200))) return true;
  return body.length >= 84 && body.length === 84 + 50 * body.readUInt32LE(80);
}
