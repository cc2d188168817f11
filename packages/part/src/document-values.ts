// JSON values in a Yjs document. Yjs does not take every JSON value, and a client can write values that are not JSON.
import * as Y from "yjs";
import { InputError } from "./errors.ts";
import { isObject, type Json, MAX_PART_DEPTH, readJson } from "./json.ts";

/** A value that Yjs would refuse or alter is stored as an object with only this key, which holds its JSON text. */
const AS_TEXT = "manyview:json";

/** Half of a UTF-16 surrogate pair. Yjs stores text as UTF-8, which has no form for it. */
const LONE_SURROGATE = /\p{Cs}/u;

/** Yjs's decoder takes the key `__proto__` for the object's prototype. */
function survivesEncoding(value: Json | undefined): boolean {
  if (typeof value === "string") return !LONE_SURROGATE.test(value);
  if (Array.isArray(value)) return value.every(survivesEncoding);
  if (!isObject(value)) return true;
  return Object.entries(value).every(
    ([key, inner]) => key !== "__proto__" && key !== AS_TEXT && survivesEncoding(key) && survivesEncoding(inner),
  );
}

/** What to put in a `Y.Map`, so that `toJson` gives the value back on every replica. */
export function toStored(value: Json): Json {
  // `Y.Map.set` tells a value's type by its `constructor`.
  const hidesType = isObject(value) && Object.hasOwn(value, "constructor");
  return hidesType || !survivesEncoding(value) ? { [AS_TEXT]: JSON.stringify(value) } : value;
}

/** Unlike a value, the key of a `Y.Map` has no other form. Throws an InputError for one that Yjs would alter. */
export function checkKeys(keys: Iterable<string>): void {
  for (const key of keys)
    if (LONE_SURROGATE.test(key))
      throw new InputError(`${JSON.stringify(key)} cannot be an id or a key: it holds half of a character.`);
}

function nearestJson(value: unknown): Json {
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value === "bigint") return Number(value);
  if (Array.isArray(value)) return value.map(nearestJson);
  if (!isObject(value) || value instanceof Y.AbstractType || value instanceof Uint8Array) return null;
  const entries = Object.entries(value).map(([key, inner]) => [key, nearestJson(inner)] as const);
  return Object.fromEntries(entries.filter(([key, json]) => json !== null || value[key] === null));
}

/** The nearest JSON to whatever is stored in a map. */
export function toJson(stored: unknown): Json {
  if (stored instanceof Y.Map) return Object.fromEntries(entriesOf(stored));
  const text = isObject(stored) && Object.keys(stored).length === 1 ? stored[AS_TEXT] : undefined;
  try {
    return nearestJson(typeof text === "string" ? readJson(text, "The value", MAX_PART_DEPTH) : stored);
  } catch (error) {
    if (error instanceof InputError) return nearestJson(stored);
    throw error;
  }
}

/** In a map, null means absent. */
export const entriesOf = (map: Y.Map<unknown>): [string, Json][] =>
  [...map].map(([key, value]): [string, Json] => [key, toJson(value)]).filter(([, value]) => value !== null);
