// Writes that reach the server without their value. A client that collects garbage forgets a value as soon as it sees
// it lose, and cannot send it again if the connection then breaks. All that can be done is to say so.
import type { Subject } from "@manyview/part";
import { ROOTS, viewOfRoot } from "@manyview/part/document";
import type { CausalContext, Place } from "@manyview/store";
import * as Y from "yjs";
import { covers, isUnseen, type StateVector } from "../state-vectors.ts";

/** Whether a new item lost to a rival that its author heard of. `before` is the state without the update. */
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
