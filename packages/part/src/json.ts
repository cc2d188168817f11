// Plain JSON data: reading it from bytes, comparing it, and patching it.
import { InputError } from "./errors.ts";

export type Json = null | boolean | number | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json | undefined };

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export function equalJson(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((item, i) => equalJson(item, b[i]));
  if (!isObject(a) || !isObject(b)) return false;
  return [...Object.keys(a), ...Object.keys(b)].every((key) => equalJson(a[key], b[key]));
}

/** JSON Merge Patch (RFC 7396). An object that the patch empties goes too, as it does in the shared document. */
export function mergePatch(target: JsonObject, patch: JsonObject): JsonObject {
  const merged = new Map(Object.entries(target));
  for (const [key, value] of Object.entries(patch)) {
    if (value === undefined) continue;
    const old = merged.get(key);
    const next = isObject(value) ? mergePatch(isObject(old) ? old : {}, value) : value;
    if (next === null || (isObject(next) && Object.keys(next).length === 0)) merged.delete(key);
    else merged.set(key, next);
  }
  return Object.fromEntries(merged);
}

/** The merge patch that turns one object into another. */
export function patchBetween(before: JsonObject, after: JsonObject): JsonObject {
  const changed = [...new Set([...Object.keys(before), ...Object.keys(after)])].filter(
    (key) => !equalJson(before[key], after[key]),
  );
  return Object.fromEntries(
    changed.map((key) => {
      const [old, next = null] = [before[key], after[key]];
      return [key, isObject(old) && isObject(next) ? patchBetween(old, next) : next];
    }),
  );
}

function decode(bytes: Uint8Array, what: string): string {
  // JSON starts with an ASCII character, so a zero byte gives UTF-16 away even without a byte-order mark.
  const [first, second] = bytes;
  const encoding = first === 0xfe || first === 0 ? "utf-16be" : first === 0xff || second === 0 ? "utf-16le" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new InputError(`${what} is not text in UTF-8 or UTF-16. Save it as UTF-8.`);
  }
}

/** Reads JSON text; `what` names the input in messages ("The part file"). */
export function readJson(input: Uint8Array | string, what: string): unknown {
  const text = (typeof input === "string" ? input : decode(input, what)).replace(/^\uFEFF/, "");
  if (text.trim() === "") throw new InputError(`${what} is empty.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    const position = Number(/position (\d+)/.exec(reason)?.[1]);
    if (reason.includes("end of JSON") || position >= text.trimEnd().length)
      throw new InputError(`${what} ends early: it seems to have been cut off.`);
    const line = Number.isNaN(position) ? "" : ` on line ${text.slice(0, position).split("\n").length}`;
    throw new InputError(
      `${what} is not JSON${line}: ${reason.replace(/ in JSON at position.*| is not valid JSON$/, "").replace(/\s+/g, " ")}.`,
    );
  }
}
