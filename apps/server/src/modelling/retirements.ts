// The engine retires a feature when its counterpart goes. That crosses whatever someone wrote on it, a note perhaps,
// out of sight of the edit that it follows.
import type { Outcome, WriteConflict } from "@manyview/part";
import { readFeature, toJson, viewMap } from "@manyview/part/document";
import type { Sight } from "@manyview/store";
import type { Doc } from "yjs";
import { isBeyond } from "../vectors.ts";
import { claimOf, releasedEdits, type Signature, type SignedEdit, signatureOn, subjectOf } from "./signatures.ts";
import { mapOf } from "./writes.ts";

/** The signatures on the removals that were held back, and are followed only in this outcome. */
export function releasedRemovals(doc: Doc, outcome: Outcome): Signature[] {
  return releasedEdits(doc, outcome)
    .filter(({ view, id }) => readFeature(doc, view, id) === null)
    .map(({ view, id }) => signatureOn(doc, { view, id, key: null }));
}

/** Call this before the retirement is written. Without a `sight`, the edit was made on the part as it stands. */
export function crossedRetirement(
  doc: Doc,
  { edit, signature }: SignedEdit,
  sight: Sight | undefined,
  released: Signature[],
): WriteConflict[] {
  if (edit.kind !== "feature" || edit.after !== null || !signature.followed) return [];
  const subject = subjectOf(edit);
  const map = mapOf(viewMap(doc, edit.view)._map.get(edit.id));
  for (const [key, { lastId }] of map?._map ?? []) {
    const writer = signatureOn(doc, { ...subject, key });
    if (writer.followed || toJson(map?.get(key)) === null) continue;
    const remover =
      released.find(({ view, seen = 0 }) => view !== edit.view && (writer.clock ?? -1) >= seen) ??
      (isBeyond(sight?.seen, lastId) ? signature : undefined);
    if (remover) return [{ ...subject, claims: [claimOf(remover, null), claimOf(writer, edit.before)] }];
  }
  return [];
}
