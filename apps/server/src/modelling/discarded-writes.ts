// Detects writes that reach the server without their value. A client with garbage collection drops its own value as
// soon as a concurrent write wins. If the connection breaks before the value is sent, the value is gone. The server can
// only record that in the history.
import type { Subject } from "@manyview/part";
import { ROOTS, viewOfRoot } from "@manyview/part/document";
import type { CausalContext, Place } from "@manyview/store";
import * as Y from "yjs";
import { covers, isUnseen, type StateVector } from "../state-vectors.ts";

/**
 * Whether a new item lost to a concurrent write that its client had received. `before` is the state without the update.
 */
export function isDiscarded(item: Y.Item, before: StateVector, heard: CausalContext["heard"]): boolean {
  if (!heard || !(item.content instanceof Y.ContentDeleted)) return false;
  const { right } = item;
  if (right && !covers(before, right.id) && Y.compareIDs(right.origin, item.lastId)) return false;
  for (let winner = right; winner; winner = winner.right)
    if (covers(before, winner.id) && !isUnseen(heard, winner.id)) return true;
  return false;
}

export function subjectsAt(places: Place[]): Subject[] {
  const subjects = places.flatMap(({ root, keys: [id = "", key = null] }): Subject[] => {
    const view = viewOfRoot(root);
    if (view !== undefined) return [{ view, id, key }];
    if (root === ROOTS.variables) return [{ view: null, id, key: null }];
    return id === "name" ? [{ view: null, id: null, key: null }] : [];
  });
  return [...new Map(subjects.map((subject) => [JSON.stringify(subject), subject])).values()];
}
