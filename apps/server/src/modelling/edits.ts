// Turns a person's Yjs update into changes and clashes for the engine, at a cost that depends on the update alone.
import { type Clash, changedValues, equalJson } from "@manyview/part";
import { ROOTS, viewMap, viewOfRoot } from "@manyview/part/document";
import type { Author } from "@manyview/part/protocol";
import * as Y from "yjs";
import { footprintOf } from "../footprint.ts";
import { type Arrival, FeatureWatch, type Merge, watchSetting } from "./crossings.ts";
import { claimOf, type Edit, type Hand, type SignedEdit, signatureOn, subjectOf } from "./signatures.ts";
import { bury, lastWrites, mapOf } from "./writes.ts";

export interface Received {
  hand: Hand;
  changes: Edit[];
  clashes: Clash[];
  /** For the worker to run: it makes the document hold the changes, and none of the late values. */
  mend(): void;
}

function watch(arrival: Arrival, root: string, key: string): Merge {
  const view = viewOfRoot(root);
  if (view !== undefined) return new FeatureWatch(arrival, view, key).merge;
  return watchSetting(arrival, arrival.doc.getMap(root), root === ROOTS.variables ? key : null);
}

/** Applies an authorised update, and returns what it changed and what it crossed. */
export function applyEdit(doc: Y.Doc, update: Uint8Array, author: Author): Received {
  const { clients, written, deleted, deletes } = footprintOf(doc, update);
  const hand = { author, client: clients[0] ?? null };
  const entries = new Map<string, { merge: Merge; ids: Y.ID[] }>();
  for (const { root, keys, id } of [...written, ...deleted.map((place) => ({ ...place, id: undefined }))]) {
    const [key = ""] = keys;
    if (root === ROOTS.properties && key !== "name") continue;
    const entry = entries.get(`${root}.${key}`) ?? { merge: watch({ doc, hand, deletes }, root, key), ids: [] };
    if (id) entry.ids.push(id);
    entries.set(`${root}.${key}`, entry);
  }
  const merged = doc.transact(({ beforeState }) => {
    Y.applyUpdate(doc, update);
    return [...entries.values()].map(({ merge, ids }) => merge(lastWrites(doc, ids, beforeState, deletes)));
  });
  return {
    hand,
    changes: merged.map(({ edit }) => edit).filter(({ before, after }) => !equalJson(before, after)),
    clashes: merged.flatMap(({ clashes }) => clashes),
    mend() {
      for (const { mend } of merged) mend();
    },
  };
}

/**
 * A clash if the engine retires a feature on which someone wrote, a note perhaps, while the edit's author was offline.
 * `seen` is that author's state vector. Call this before the retirement is written.
 */
export function crossedRetirement(doc: Y.Doc, { edit, signature }: SignedEdit, seen: Uint8Array): Clash[] {
  if (edit.kind !== "feature" || edit.after !== null || !signature.followed) return [];
  const [subject, clocks] = [subjectOf(edit), Y.decodeStateVector(seen)];
  const unseen = [...(mapOf(viewMap(doc, edit.view)._map.get(edit.id))?._map ?? [])]
    .filter(([, { deleted, id }]) => !deleted && id.clock >= (clocks.get(id.client) ?? 0))
    .map(([key]) => signatureOn(doc, { ...subject, key }))
    .find(({ followed }) => !followed);
  return unseen ? [{ ...subject, claims: [claimOf(signature, null), claimOf(unseen, edit.before)] }] : [];
}

/** Marks the values that a written edit has cleared, so that a write which crosses the clearing can be told. */
export function buryCleared(doc: Y.Doc, edit: Edit): void {
  if (edit.kind === "variable" && !doc.getMap(ROOTS.variables).has(edit.name))
    bury(doc.getMap(ROOTS.variables), edit.name);
  if (edit.kind !== "feature" || edit.after === null) return;
  const map = viewMap(doc, edit.view).get(edit.id);
  for (const { key } of changedValues(edit.before, edit.after))
    if (map instanceof Y.Map && (map.get(key) ?? null) === null) bury(map, key);
}
