// Turns a person's Yjs update into changes for the engine, at a cost that depends on the update alone.
import { type Change, equalJson, flattenFeature, type StoredFeature } from "@manyview/part";
import { featureFrom, ROOTS, readFeature, readName, toJson, viewOfRoot } from "@manyview/part/document";
import * as Y from "yjs";
import { footprintOf, type Place } from "../footprint.ts";

type Edit = Extract<Change, { kind: "feature" | "variable" | "name" }>;

/** The last values of a removed feature, with whatever was written to it since. */
function remainsOf(entry: Y.Item): Map<string, unknown> {
  const items = entry.content instanceof Y.ContentType ? [...entry.content.type._map] : [];
  return new Map(
    items.flatMap(([key, { content }]) => (content instanceof Y.ContentAny ? [[key, content.arr.at(-1)]] : [])),
  );
}

/**
 * Yjs discards a write to a feature that someone else had removed meanwhile. Here the write prevails instead:
 * it goes to the feature that now has this id, or else brings the removed one back.
 */
function withLateWrites(id: string, present: StoredFeature | null, late: Place[]): StoredFeature | null {
  let feature = present;
  for (const { entry, keys } of late) {
    const [, key] = keys;
    const remains = entry && remainsOf(entry);
    if (key !== undefined && remains?.has(key))
      feature = featureFrom(id, feature ? [...flattenFeature(feature), [key, remains.get(key)]] : remains);
  }
  return feature;
}

/** Notes the present state of one entry of a root map, and returns a function that gives its change since. */
function watchEntry(doc: Y.Doc, root: string, key: string, late: Place[]): () => Edit {
  const view = viewOfRoot(root);
  if (view !== undefined) {
    const before = readFeature(doc, view, key);
    const after = (): StoredFeature | null => withLateWrites(key, readFeature(doc, view, key), late);
    return () => ({ kind: "feature", view, id: key, before, after: after() });
  }
  if (root === ROOTS.variables) {
    const before = toJson(doc.getMap(root).get(key));
    return () => ({ kind: "variable", name: key, before, after: toJson(doc.getMap(root).get(key)) });
  }
  const before = readName(doc);
  return () => ({ kind: "name", before, after: readName(doc) });
}

/** Applies an authorised update, and returns what it changed. */
export function applyEdit(doc: Y.Doc, update: Uint8Array): Change[] {
  const { written, deleted } = footprintOf(doc, update);
  const entries = new Map<string, { root: string; key: string; late: Place[] }>();
  for (const place of [...written, ...deleted]) {
    const {
      root,
      keys: [key = ""],
    } = place;
    if (root === ROOTS.properties && key !== "name") continue;
    const entry = entries.get(`${root}.${key}`) ?? { root, key, late: [] };
    if (place.entry?.deleted) entry.late.push(place);
    entries.set(`${root}.${key}`, entry);
  }
  const watches = [...entries.values()].map(({ root, key, late }) => watchEntry(doc, root, key, late));
  Y.applyUpdate(doc, update);
  return watches.map((changeSince) => changeSince()).filter(({ before, after }) => !equalJson(before, after));
}
