// When a feature is removed, the engine removes its counterparts in the other views. That is a write conflict if
// someone wrote on a counterpart, for example a note, and the author of the removal had not seen it.
import type { Outcome, WriteConflict } from "@manyview/part";
import { readFeature, toJson, viewMap } from "@manyview/part/document";
import type { CausalContext } from "@manyview/store";
import type { Doc } from "yjs";
import { isUnseen } from "../state-vectors.ts";
import {
  type AttributedEdit,
  type Attribution,
  claimOf,
  readAttribution,
  releasedEdits,
  subjectOf,
} from "./attribution.ts";
import { mapOf } from "./writes.ts";

/** The attributions of removals that were pending, and are propagated only in this outcome. */
export function releasedRemovals(doc: Doc, outcome: Outcome): Attribution[] {
  return releasedEdits(doc, outcome)
    .filter(({ view, id }) => readFeature(doc, view, id) === null)
    .map(({ view, id }) => readAttribution(doc, { view, id, key: null }));
}

/** Call this before the removal is written. An edit without a `context` was made on the current part. */
export function propagatedRemovalConflicts(
  doc: Doc,
  { edit, attribution }: AttributedEdit,
  context: CausalContext | undefined,
  released: Attribution[],
): WriteConflict[] {
  if (edit.kind !== "feature" || edit.after !== null || !attribution.followed) return [];
  const subject = subjectOf(edit);
  const map = mapOf(viewMap(doc, edit.view)._map.get(edit.id));
  for (const [key, { lastId }] of map?._map ?? []) {
    const writer = readAttribution(doc, { ...subject, key });
    if (writer.followed || toJson(map?.get(key)) === null) continue;
    const remover =
      released.find(({ view, seen = 0 }) => view !== edit.view && (writer.clock ?? -1) >= seen) ??
      (isUnseen(context?.seen, lastId) ? attribution : undefined);
    if (remover) return [{ ...subject, claims: [claimOf(remover, null), claimOf(writer, edit.before)] }];
  }
  return [];
}
