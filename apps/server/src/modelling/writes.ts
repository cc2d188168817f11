// Reads from Yjs's internal items the value of a write, even one that lost, and which value its author had seen. Call
// these functions inside the transaction that applies the update, before Yjs garbage-collects the losing values.
import type { Json } from "@manyview/part";
import { ROOTS, toJson } from "@manyview/part/document";
import * as Y from "yjs";
import type { WriteSet } from "../write-set.ts";

/** The last value that an update gives to one key of one map. */
export interface Write {
  item: Y.Item;
  /** The newest value of that key that the author had received from others. Null if there was none. */
  base: Y.ID | null;
  /** Either the author cleared the value, or it lost to a concurrent write before it was sent. */
  isAlsoDeleted: boolean;
}

export const mapOf = (item: Y.Item | undefined): Y.Map<unknown> | undefined =>
  item?.content instanceof Y.ContentType && item.content.type instanceof Y.Map ? item.content.type : undefined;

/** Null if the item has been garbage-collected. For a removed map, the values that it last had. */
export function contentOf(item: Y.Item, deletes?: WriteSet["deletes"]): Json {
  const map = mapOf(item);
  if (!map) return item.content instanceof Y.ContentAny ? toJson(item.content.arr.at(-1)) : null;
  const kept = [...map._map].filter(([, inner]) => !(deletes && Y.isDeleted(deletes, inner.lastId)));
  const values = kept.map(([key, inner]) => [key, contentOf(inner, deletes)] as const);
  return Object.fromEntries(values.filter(([, value]) => value !== null));
}

/** The writes with these ids, by map and key. `before` is the document's state vector without the update. */
export function lastWrites(
  doc: Y.Doc,
  ids: Y.ID[],
  before: Map<number, number>,
  deletes: WriteSet["deletes"],
): Map<unknown, Map<string, Write>> {
  const writes = new Map<unknown, Map<string, Write>>();
  const bases = new Map<Y.Item, Y.ID | null>();
  const isNew = ({ client, clock }: Y.ID): boolean => clock >= (before.get(client) ?? 0);
  for (const id of ids) {
    const item = Y.getItem(doc.store, id);
    if (!(item instanceof Y.Item) || item.parentSub === null) continue;
    let [base, earlier] = [item.origin, item];
    while (base && isNew(base)) {
      earlier = Y.getItem(doc.store, base);
      base = bases.has(earlier) ? (bases.get(earlier) ?? null) : earlier.origin;
    }
    bases.set(item, base);
    const inMap = writes.get(item.parent) ?? new Map<string, Write>();
    writes.set(item.parent, inMap.set(item.parentSub, { item, base, isAlsoDeleted: Y.isDeleted(deletes, id) }));
  }
  return writes;
}

/**
 * A Yjs delete has no id, so a later write cannot show that its author saw it. A tombstone has an id that it can name.
 */
export function writeTombstone(map: Y.Map<unknown>, key: string): void {
  map.set(key, null);
  map.delete(key);
}

const nameOf = ({ id }: Y.Item): string => `${id.client}:${id.clock}`;

/** Yjs cannot restore a deleted map. The worker makes a new one, and records that edits to the old map apply to it. */
export function noteSuccessor(doc: Y.Doc, old: Y.Item, successor: Y.Item): void {
  if (old !== successor) doc.getMap<string>(ROOTS.successors).set(nameOf(old), nameOf(successor));
}

export function isSucceededBy(doc: Y.Doc, old: Y.Item, present: Y.Item): boolean {
  const successors = doc.getMap<string>(ROOTS.successors);
  let name: string | undefined = nameOf(old);
  while (name !== undefined && name !== nameOf(present)) name = successors.get(name);
  return name !== undefined;
}
