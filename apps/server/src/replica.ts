// The server's copies of a part's document.
import type { Part } from "@manyview/part";
import { readDocument } from "@manyview/part/document";
import * as Y from "yjs";

/**
 * Of two concurrent writes to one key, Yjs keeps the one with the higher client id. The worker has the lowest id. So a
 * value that it computed from an older state never hides an edit that it has not seen yet.
 */
export const WORKER_CLIENT = 0;

/** Overwritten values are garbage-collected. Removed features are not, because an edit to one may still arrive. */
function isCollectable({ content, parent }: Y.Item): boolean {
  return !(content instanceof Y.ContentType) && !(parent instanceof Y.AbstractType && parent._item?.deleted);
}

/** `watch` is called for each transaction, before garbage collection. */
export function createReplica(updates: Iterable<Uint8Array> = [], watch?: (transaction: Y.Transaction) => void): Y.Doc {
  const doc = new Y.Doc({ gcFilter: isCollectable });
  if (watch) doc.on("beforeObserverCalls", watch);
  for (const update of updates) Y.applyUpdate(doc, update);
  if (doc.store.pendingStructs || doc.store.pendingDs) throw new Error("An update is missing from the part's log.");
  return doc;
}

export const readSolids = (text: string | undefined): Part["solids"] => (text ? JSON.parse(text) : undefined);

/** The data that gives a part as it was after a history entry. */
export interface PastState {
  updates: Uint8Array[];
  solids?: string | undefined;
}

export const readPastState = ({ updates, solids }: PastState): Part =>
  readDocument(createReplica(updates), readSolids(solids));

export const NO_UPDATE: Uint8Array = Y.encodeStateAsUpdate(new Y.Doc());

/** Runs `write` as a Yjs client, and returns the update that it made. */
export function writeAs(doc: Y.Doc, client: number, write: () => void): Uint8Array {
  let written = NO_UPDATE;
  const keep = (update: Uint8Array): void => {
    written = update;
  };
  doc.clientID = client;
  doc.on("update", keep);
  doc.transact(write);
  doc.off("update", keep);
  return written;
}

export const writeAsWorker = (doc: Y.Doc, write: () => void): Uint8Array => writeAs(doc, WORKER_CLIENT, write);
