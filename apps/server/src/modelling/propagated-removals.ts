// The engine retires a feature when its counterpart goes. That crosses whatever someone wrote on it, a note perhaps,
// out of sight of the edit that it follows.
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

/** The signatures on the removals that were held back, and are followed only in this outcome. */
export function releasedRemovals(doc: Doc, outcome: Outcome): Attribution[] {
  return releasedEdits(doc, outcome)
    .filter(({ view, id }) => readFeature(doc, view, id) === null)
    .map(({ view, id }) => readAttribution(doc, { view, id, key: null }));
}

/** Call this before the retirement is written. Without a `context`, the edit was made on the part as it stands. */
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
