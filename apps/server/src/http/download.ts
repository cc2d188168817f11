import type { Response } from "express";

/** In characters. File systems limit the length of a name, and a part's name has no limit. */
const MAX_STEM_LENGTH = 100;

/** Makes the response a download that is named after the part. Characters that are unsafe in a file name become "_". */
export function asAttachment(response: Response, partName: string, extension: string): Response {
  const stem = [...partName.replace(/[^\p{L}\p{M}\p{N} ()+,_-]+/gu, "_").trim()].slice(0, MAX_STEM_LENGTH).join("");
  return response.attachment(`${stem || "part"}.${extension}`);
}
