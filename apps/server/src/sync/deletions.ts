// How each value of a document came to be deleted. Yjs keeps only that it was, so this watches the log go by.
import { viewOfRoot } from "@manyview/part/document";
import type { Place } from "@manyview/store";
import * as Y from "yjs";
import { type Footprint, placeInDocument } from "../footprint.ts";
import { WORKER_CLIENT } from "../replica.ts";
import { covers, type Vector } from "../vectors.ts";

const nameOf = ({ client, clock }: Y.ID): string => `${client}:${clock}`;
const pathOf = ({ root, keys }: Place): string => JSON.stringify([root, keys]);

export class Deletions {
  /** The values that stood until another took their place. */
  readonly #overwritten = new Set<string>();
  /** The features' maps, in the order of their removal, with the worker's clock at the time. */
  readonly #removed: { id: Y.ID; place: Place; clock: number }[] = [];

  readonly watch = (transaction: Y.Transaction): void => {
    const { beforeState, deleteSet } = transaction;
    Y.iterateDeletedStructs(transaction, deleteSet, (item) => {
      if (!(item instanceof Y.Item)) return;
      if (item.right && covers(beforeState, item.id) && !covers(beforeState, item.right.id))
        this.#overwritten.add(nameOf(item.lastId));
      const place = item.content instanceof Y.ContentType ? placeInDocument(item) : undefined;
      if (place?.keys.length === 1 && viewOfRoot(place.root) !== undefined)
        this.#removed.push({ id: item.id, place, clock: beforeState.get(WORKER_CLIENT) ?? 0 });
    });
  };

  /** Where an update deletes a value whose replacement its author had not `heard` of. Yjs would ignore that. */
  cleared(doc: Y.Doc, { repeated, written }: Footprint, heard: Vector): Place[] {
    const places = repeated.flatMap((id) => {
      if (!this.#overwritten.has(nameOf(id))) return [];
      const item = Y.getItem(doc.store, id);
      if (item.parent instanceof Y.AbstractType && item.parent._item?.deleted) return [];
      // Yjs joins a run of one client's writes to a key into one item.
      if (id.clock < item.lastId.clock && covers(heard, Y.createID(id.client, id.clock + 1))) return [];
      for (let later = item.right; later; later = later.right) if (covers(heard, later.id)) return [];
      return placeInDocument(item) ?? [];
    });
    if (places.length === 0) return [];
    // A write deletes what it replaces, and speaks for itself.
    const rewritten = new Set(written.map(pathOf));
    return places.filter((place) => !rewritten.has(pathOf(place)));
  }

  /**
   * The features that may have taken unsent writes with them: of those, a client keeps only the number.
   * They are the ones whose removal the author has heard of, but had not `seen` for certain.
   */
  vanished({ hasCollected, deletes }: Footprint, seen: Vector): Place[] {
    if (!hasCollected) return [];
    const since = this.#removed.findLastIndex(({ clock }) => clock < (seen.get(WORKER_CLIENT) ?? 0)) + 1;
    return this.#removed.slice(since).flatMap(({ id, place }) => (Y.isDeleted(deletes, id) ? [place] : []));
  }
}
