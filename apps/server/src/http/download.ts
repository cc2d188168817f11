import type { Response } from "express";

/** Offers the answer as a file that is named after a part, whose name may hold anything. */
export function asAttachment(response: Response, partName: string, extension: string): Response {
  const stem = [...partName.replace(/[^\p{L}\p{M}\p{N} ()+,_-]+/gu, "_").trim()].slice(0, 100).join("");
  return response.attachment(`${stem || "part"}.${extension}`);
}
