// Puts identified features in the place of retired ones.

import { ChangeRefused, type FeatureUpdate, type Placement, reclassify, unattachedFeature } from "@manyview/features";
import { sameOrientation } from "@manyview/geometry";
import type { StoredFeature } from "@manyview/part";
import type { ProductModel } from "../product-model.ts";
import type { View } from "../view.ts";
import { findEdits } from "./edits.ts";
import { matchIds, sameSolid } from "./id-matching.ts";
import { type Dispute, forbidden, type InstanceChange } from "./instance-change.ts";
import { keyOf, type Ledger, type Retired } from "./ledger.ts";
import { locksOf } from "./protection.ts";

export interface Replacement {
  readonly found: readonly Placement[];
  /** Each with the change that causes it to be retired. */
  readonly retiring: ReadonlyMap<string, InstanceChange>;
  /** Those that this same edit has added. No feature takes their ids, and they are not remembered. */
  readonly unseen: ReadonlySet<string>;
  readonly lead: InstanceChange;
}

export interface Result {
  readonly updates: FeatureUpdate[];
  readonly disputes: Dispute[];
  /** Features that cannot exist without the retired ones, such as a fillet on their edge. They must be retired too. */
  readonly orphans: string[];
}

/** Writes the replacement, unless there are disputes or orphans. */
export function replaceFeatures(
  product: ProductModel,
  ledger: Ledger,
  view: View,
  { found, retiring, unseen, lead }: Replacement,
): Result {
  const { model } = view;
  const refused = (...disputes: Dispute[]): Result => ({ updates: [], disputes, orphans: [] });
  const records = [...retiring.keys()].flatMap((id): Retired[] => {
    const entry = unseen.has(id) ? undefined : model.get(id);
    return entry?.instances[0]
      ? [{ view: view.name, id, feature: entry.stored, was: entry.instances[0].placement }]
      : [];
  });
  const remembered = ledger.retired
    .all()
    .filter((record) => record.view === view.name && !model.get(record.id) && !ledger.pending.get(keyOf(record)));
  const predecessors = matchIds(found, records, remembered, product.cellular);

  const replaced = new Map<string, StoredFeature | null>([...retiring.keys()].map((id) => [id, null]));
  const added = new Map<string, StoredFeature>();
  for (const placement of found) {
    const predecessor = predecessors.get(placement);
    if (!predecessor) {
      const id = view.idGenerator.next(
        placement,
        (each) => !!model.get(each) || ledger.reserves(view.name, each) || added.has(each),
      );
      added.set(id, unattachedFeature(model, id, placement));
      continue;
    }
    const change = retiring.get(predecessor.id);
    // What is found again just as it is need not be written.
    if (
      change &&
      model.get(predecessor.id)?.instances.length === 1 &&
      predecessor.was.class === placement.class &&
      sameSolid(predecessor.was, placement, product.cellular) &&
      sameOrientation(predecessor.was.frame, placement.frame)
    ) {
      replaced.set(predecessor.id, predecessor.feature);
      continue;
    }
    try {
      const single = { ...predecessor.feature, pattern: undefined, mirror: undefined };
      (change ? replaced : added).set(
        predecessor.id,
        reclassify(model, single, predecessor.was, placement, change?.overrules ?? true),
      );
    } catch (error) {
      if (!(error instanceof ChangeRefused)) throw error;
      return refused(forbidden([change ?? lead], view, predecessor.id, error));
    }
  }
  for (const [id, change] of retiring)
    if (!replaced.get(id) && !change.overrules && locksOf(view, id).length > 0)
      return refused(forbidden([change], view, id, "it is locked"));
  const { edits, toReidentify, disputes } = findEdits(view, new Map(), {
    replaced,
    rigid: true,
    changes: [...new Set([...retiring.values(), lead])],
  });
  if (disputes.length + toReidentify.size > 0) return { updates: [], disputes, orphans: [...toReidentify] };

  for (const record of records) if (!replaced.get(record.id)) ledger.retire(record);
  for (const id of added.keys()) ledger.retired.set(keyOf({ view: view.name, id }), undefined);
  return { updates: product.write(view, new Map([...edits, ...added])), disputes, orphans: [] };
}
