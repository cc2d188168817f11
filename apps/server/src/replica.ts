// The server's copies of a part's document.
import type { Part } from "@manyview/part";
import { readDocument } from "@manyview/part/document";
import * as Y from "yjs";

/**
 * Of two concurrent writes to one key, Yjs keeps that of the higher client id. The worker writes as the lowest,
 * so what it computed on an older state never hides a person's edit that it has yet to see.
 */
export const WORKER_CLIENT = 0;

/** Overwritten values are collected. Removed features are not: an edit to one may still be on its way. */
function isCollectable({ content, parent }: Y.Item): boolean {
  return !(content instanceof Y.ContentType) && !(parent instanceof Y.AbstractType && parent._item?.deleted);
}

/** `watch` sees each transaction before anything is collected. */
export function createReplica(updates: Iterable<Uint8Array> = [], watch?: (transaction: Y.Transaction) => void): Y.Doc {
  const doc = new Y.Doc({ gcFilter: isCollectable });
  if (watch) doc.on("beforeObserverCalls", watch);
  for (const update of updates) Y.applyUpdate(doc, update);
  if (doc.store.pendingStructs || doc.store.pendingDs) throw new Error("An update is missing from the part's log.");
  return doc;
}

export const readSolids = (text: string | undefined): Part["solids"] => (text ? JSON.parse(text) : undefined);

/** What makes up a part as it stood at a history entry. */
export interface PastState {
  updates: Uint8Array[];
  solids?: string | undefined;
}

export const readPastState = ({ updates, solids }: PastState): Part =>
  readDocument(createReplica(updates), readSolids(solids));

export const NO_UPDATE: Uint8Array = Y.encodeStateAsUpdate(new Y.Doc());

/** Runs `write` as the worker, and returns the update that it made. */
export function writeAsWorker(doc: Y.Doc, write: () => void): Uint8Array {
  let written = NO_UPDATE;
  const keep = (update: Uint8Array): void => {
    written = update;
  };
  doc.clientID = WORKER_CLIENT;
  doc.on("update", keep);
  doc.transact(write);
  doc.off("update", keep);
  return written;
}
