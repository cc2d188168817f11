// Yjs documents without a connection. A test passes the updates between them.
import * as Y from "yjs";

export function copyOf(doc) {
  const copy = new Y.Doc();
  Y.applyUpdate(copy, Y.encodeStateAsUpdate(doc));
  return copy;
}

/** Runs `edit`, and returns the update that a client would send for it. */
export function updateOf(doc, edit) {
  let sent = new Uint8Array([0, 0]);
  doc.once("update", (update) => {
    sent = update;
  });
  doc.transact(() => edit(doc));
  return sent;
}

export const featureIn = (doc, view, id) => doc.getMap(`view:${view}`).get(id);
