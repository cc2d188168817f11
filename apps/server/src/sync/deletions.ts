// Tracks why each value was deleted: by an overwrite, or with its feature. Yjs records only that it was deleted.
import { viewOfRoot } from "@manyview/part/document";
import type { Place } from "@manyview/store";
import * as Y from "yjs";
import { WORKER_CLIENT } from "../replica.ts";
import { covers, type StateVector } from "../state-vectors.ts";
import { placeInDocument, type WriteSet } from "../write-set.ts";

const pathOf = ({ root, keys }: Place): string => JSON.stringify([root, keys]);

/** The state of `Deletions` as plain data. It is stored in snapshots, so its keys must not be renamed. */
export interface DeletionList {
  overwritten: [client: number, clocks: number[]][];
  removed: { id: Y.ID; place: Place; clock: number }[];
}

export class Deletions {
  /** The clocks of the values that were overwritten, by client. */
  readonly #overwritten: Map<number, Set<number>>;
  /** The maps of removed features, oldest removal first, each with the worker's clock at that time. */
  readonly #removed: DeletionList["removed"];

  constructor({ overwritten, removed }: DeletionList = { overwritten: [], removed: [] }) {
    this.#overwritten = new Map(overwritten.map(([client, clocks]) => [client, new Set(clocks)]));
    this.#removed = removed;
  }

  readonly watch = (transaction: Y.Transaction): void => {
    const { beforeState, deleteSet } = transaction;
    // The first update may be a snapshot, which does not show why values were deleted. Its DeletionList does.
    if (beforeState.size === 0) return;
    Y.iterateDeletedStructs(transaction, deleteSet, (item) => {
      if (!(item instanceof Y.Item)) return;
      const { client, clock } = item.lastId;
      if (item.right && covers(beforeState, item.id) && !covers(beforeState, item.right.id))
        this.#overwritten.set(client, (this.#overwritten.get(client) ?? new Set<number>()).add(clock));
      const place = item.content instanceof Y.ContentType ? placeInDocument(item) : undefined;
      if (place?.keys.length === 1 && viewOfRoot(place.root) !== undefined)
        this.#removed.push({ id: item.id, place, clock: beforeState.get(WORKER_CLIENT) ?? 0 });
    });
  };

  list(): DeletionList {
    return {
      overwritten: [...this.#overwritten].map(([client, clocks]) => [client, [...clocks]]),
      removed: this.#removed,
    };
  }

  /**
   * The places where the update deletes a value that was overwritten by a write not in `heard`. Yjs would ignore that.
   */
  cleared(doc: Y.Doc, { repeated, written }: WriteSet, heard: StateVector): Place[] {
    const places = repeated.flatMap((id) => {
      if (!this.#overwritten.get(id.client)?.has(id.clock)) return [];
      const item = Y.getItem(doc.store, id);
      if (item.parent instanceof Y.AbstractType && item.parent._item?.deleted) return [];
      // Yjs joins a run of one client's writes to a key into one item.
      if (id.clock < item.lastId.clock && covers(heard, Y.createID(id.client, id.clock + 1))) return [];
      for (let later = item.right; later; later = later.right) if (covers(heard, later.id)) return [];
      return placeInDocument(item) ?? [];
    });
    if (places.length === 0) return [];
    // An overwrite also deletes the old value, but it is merged as a write.
    const rewritten = new Set(written.map(pathOf));
    return places.filter((place) => !rewritten.has(pathOf(place)));
  }

  /**
   * The removed features in which the client may have discarded unsent writes. A client keeps only the count of such
   * writes. So this lists each feature whose removal the client has received, but had not certainly `seen`.
   */
  vanished({ hasCollected, deletes }: WriteSet, seen: StateVector): Place[] {
    if (!hasCollected) return [];
    const since = this.#removed.findLastIndex(({ clock }) => clock < (seen.get(WORKER_CLIENT) ?? 0)) + 1;
    return this.#removed.slice(since).flatMap(({ id, place }) => (Y.isDeleted(deletes, id) ? [place] : []));
  }
}
