// Turns a Yjs update into changes and write conflicts for the engine. The cost depends only on the size of the update.
import { changedValues, equalJson, type Subject, type WriteConflict } from "@manyview/part";
import { ROOTS, viewMap, viewOfRoot } from "@manyview/part/document";
import type { Author } from "@manyview/part/protocol";
import type { CausalContext, Place } from "@manyview/store";
import * as Y from "yjs";
import { WORKER_CLIENT } from "../replica.ts";
import { writeSetOf } from "../write-set.ts";
import type { Actor, Edit } from "./attribution.ts";
import { isDiscarded, subjectsAt } from "./discarded-writes.ts";
import { FeatureMerger, type IncomingEdit, type Merge, prepareSettingMerge } from "./merge.ts";
import { lastWrites, writeTombstone } from "./writes.ts";

export interface AppliedEdit {
  actor: Actor;
  changes: Edit[];
  writeConflicts: WriteConflict[];
  /** The subjects whose new value the author's client discarded before it could be sent. */
  discarded: Subject[];
  /** Makes the document hold the changes, and none of the conflicting values. It must run as the worker. */
  repair(): void;
}

function prepareMerge(incoming: IncomingEdit, root: string, key: string): Merge {
  const view = viewOfRoot(root);
  if (view !== undefined) return new FeatureMerger(incoming, view, key).merge;
  return prepareSettingMerge(incoming, incoming.doc.getMap(root), root === ROOTS.variables ? key : null);
}

/** Applies an authorised update, and returns its changes and write conflicts. */
export function applyEdit(doc: Y.Doc, update: Uint8Array, author: Author, context?: CausalContext): AppliedEdit {
  const { clients, written, deleted, deletes } = writeSetOf(doc, update);
  const actor = { author, client: clients[0] ?? null, seen: new Map(context?.seen).get(WORKER_CLIENT) };
  const entries = new Map<string, { merge: Merge; ids: Y.ID[]; cleared: (string | null)[] }>();
  const entryAt = ({ root, keys: [key = ""] }: Place) => {
    if (root === ROOTS.properties && key !== "name") return undefined;
    const name = `${root}.${key}`;
    const entry = entries.get(name) ?? {
      merge: prepareMerge({ doc, actor, deletes, context }, root, key),
      ids: [],
      cleared: [],
    };
    entries.set(name, entry);
    return entry;
  };
  for (const place of written) entryAt(place)?.ids.push(place.id);
  for (const place of deleted) entryAt(place);
  for (const place of context?.cleared ?? []) entryAt(place)?.cleared.push(place.keys[1] ?? null);

  const { merged, discarded } = doc.transact(({ beforeState }) => {
    Y.applyUpdate(doc, update);
    const isLost = (item: Y.Item): boolean => isDiscarded(item, beforeState, context?.heard);
    return {
      discarded: written.filter(({ id }) => isLost(Y.getItem(doc.store, id))),
      merged: [...entries.values()].map(({ merge, ids, cleared }) => {
        const writes = lastWrites(doc, ids, beforeState, deletes);
        for (const inMap of writes.values()) for (const [key, { item }] of inMap) if (isLost(item)) inMap.delete(key);
        return merge(writes, cleared);
      }),
    };
  });
  return {
    actor,
    changes: merged.map(({ edit }) => edit).filter(({ before, after }) => !equalJson(before, after)),
    writeConflicts: merged.flatMap(({ writeConflicts }) => writeConflicts),
    discarded: subjectsAt([...discarded, ...(context?.vanished ?? [])]),
    repair() {
      for (const { repair } of merged) repair();
    },
  };
}

/** Leaves a tombstone for each value that an edit has cleared, so that a concurrent write to it can be detected. */
export function tombstoneClearedValues(doc: Y.Doc, edit: Edit): void {
  if (edit.kind === "variable" && !doc.getMap(ROOTS.variables).has(edit.name))
    writeTombstone(doc.getMap(ROOTS.variables), edit.name);
  if (edit.kind !== "feature" || edit.after === null) return;
  const map = viewMap(doc, edit.view).get(edit.id);
  for (const { key } of changedValues(edit.before, edit.after))
    if (map instanceof Y.Map && (map.get(key) ?? null) === null) writeTombstone(map, key);
}
