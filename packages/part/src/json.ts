// Plain JSON data: reading it from bytes, comparing it, and patching it.

import { InputError } from "./errors.ts";
import { encodingOf, textOf } from "./text.ts";

export type Json = null | boolean | number | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json | undefined };

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Unlike `object[key]`, this finds nothing under `constructor` or `__proto__` unless it was put there. */
const ownValue = (object: JsonObject, key: string): Json | undefined =>
  Object.hasOwn(object, key) ? object[key] : undefined;

/** Unlike `String`, this does not throw for an object that has a key `toString`. An absent value gives no text. */
export const asText = (value: Json | undefined): string =>
  typeof value === "string" ? value : value === undefined || value === null ? "" : JSON.stringify(value);

export function equalJson(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((item, i) => equalJson(item, b[i]));
  if (!isObject(a) || !isObject(b)) return false;
  // Each key is compared once. Twice would double the work at every level of nesting.
  return (
    Object.keys(a).every((key) => equalJson(a[key], ownValue(b, key))) &&
    Object.keys(b).every((key) => b[key] === undefined || Object.hasOwn(a, key))
  );
}

/** The key of a feature that holds any JSON. Elsewhere in a feature, null and an empty object mean absent. */
export const DATA_KEY = "data";

/** JSON Merge Patch (RFC 7396). An object that ends up empty is removed, except inside a feature's `data`. */
export function mergePatch(target: JsonObject, patch: JsonObject, keepsEmpty = false): JsonObject {
  const merged = new Map(Object.entries(target));
  for (const [key, value] of Object.entries(patch)) {
    if (value === undefined) continue;
    const old = merged.get(key);
    const next = isObject(value) ? mergePatch(isObject(old) ? old : {}, value, keepsEmpty || key === DATA_KEY) : value;
    if (next === null || (!keepsEmpty && isObject(next) && Object.keys(next).length === 0)) merged.delete(key);
    else merged.set(key, next);
  }
  return Object.fromEntries(merged);
}

/** The merge patch that turns one object into another. */
export function patchBetween(before: JsonObject, after: JsonObject): JsonObject {
  const changed = [...new Set([...Object.keys(before), ...Object.keys(after)])].filter(
    (key) => !equalJson(ownValue(before, key), ownValue(after, key)),
  );
  return Object.fromEntries(
    changed.map((key) => {
      const [old, next = null] = [ownValue(before, key), ownValue(after, key)];
      return [key, isObject(old) && isObject(next) ? patchBetween(old, next) : next];
    }),
  );
}

/** The code that reads JSON is recursive, so deeper nesting could overflow the stack. */
const MAX_DEPTH = 32;
/** A feature has room for any value that an operation or a Yjs update can put in it. */
export const MAX_FEATURE_DEPTH = 70;
/** A part file has room for any feature, also as a side of a conflict. */
export const MAX_PART_DEPTH = 80;

/** A binary file shows a control character within this many characters. */
const SNIFFED_LENGTH = 1000;

function decode(bytes: Uint8Array, what: string): string {
  const encoding = encodingOf(bytes);
  const text = textOf(bytes, encoding);
  if (/[^\P{Cc}\s\x7f-\x9f]/u.test(text.slice(0, SNIFFED_LENGTH)))
    throw new InputError(`${what} is not a JSON file: it is not text.`);
  // Western languages have no such runs of accents. Greek, Cyrillic and East Asian code pages give nothing else.
  const suspect = encoding === "windows-1252" && /[\x81\x8d\x8f\x90\x9d]|[^\p{ASCII}]{4}/u.exec(text);
  if (suspect)
    throw new InputError(
      `${what} is in a code page that cannot be told from its line ${text.slice(0, suspect.index).split("\n").length}. Save it as UTF-8.`,
    );
  return text;
}

export function isNestedWithin(value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return true;
  return depth > 0 && Object.values(value).every((inner) => isNestedWithin(inner, depth - 1));
}

export function checkDepth(value: unknown, what: string, maxDepth: number): void {
  if (!isNestedWithin(value, maxDepth)) throw new InputError(`${what} is nested more than ${maxDepth} levels deep.`);
}

/** Reads JSON text; `what` names the input in messages ("The part file"). */
export function readJson(input: Uint8Array | string, what: string, maxDepth = MAX_DEPTH): unknown {
  const data = parseJson((typeof input === "string" ? input : decode(input, what)).replace(/^\uFEFF/, ""), what);
  checkDepth(data, what, maxDepth);
  return data;
}

function parseJson(text: string, what: string): unknown {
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

const KINDS = { "manyview-part": "part file", "manyview-shop": "shop profile", "manyview-library": "library" };

/** Throws an InputError unless the data is one of Manyview's files, of this kind and of no later version. */
export function checkFormat(data: unknown, format: keyof typeof KINDS, version: number): asserts data is JsonObject {
  const kind = KINDS[format];
  if (isObject(data) && data.format === format) {
    if (!(Number(asText(data.version)) > version)) return;
    throw new InputError(`The ${kind} has version ${data.version}, from a newer Manyview. This one reads ${version}.`);
  }
  const [, other] = Object.entries(KINDS).find(([each]) => isObject(data) && data.format === each) ?? [];
  const reason = other
    ? `it is a ${other}`
    : Array.isArray(data)
      ? "it is a list, as operations are"
      : `it lacks "format": "${format}"`;
  throw new InputError(`This is not a Manyview ${kind}: ${reason}.`);
}
