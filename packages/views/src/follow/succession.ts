// Puts identified features in the place of retired ones.

import { freeStanding, type Placement, Refusal, type Revision, recast } from "@manyview/features";
import { sameOrientation } from "@manyview/geometry";
import type { StoredFeature } from "@manyview/part";
import type { ProductModel } from "../product-model.ts";
import type { View } from "../view.ts";
import { locksOf } from "./guards.ts";
import { matchHeirs, sameSolid } from "./heirs.ts";
import { keyOf, type Ledger, type Retired } from "./ledger.ts";
import { type Dispute, forbidden, type Move } from "./move.ts";
import { plan } from "./plan.ts";

export interface Succession {
  readonly found: readonly Placement[];
  /** Each with the move that calls for its retirement. */
  readonly retiring: ReadonlyMap<string, Move>;
  /** Those of them that no one has seen yet. They have no heirs, and are not remembered. */
  readonly unseen: ReadonlySet<string>;
  readonly lead: Move;
}

export interface Result {
  readonly revisions: Revision[];
  readonly disputes: Dispute[];
  /** Features that cannot outlive the retired ones, as a fillet cannot its edge. They must be retired too. */
  readonly orphans: string[];
}

/** Writes the succession, unless there are disputes or orphans. */
export function succeed(
  product: ProductModel,
  ledger: Ledger,
  view: View,
  { found, retiring, unseen, lead }: Succession,
): Result {
  const { model } = view;
  const refused = (...disputes: Dispute[]): Result => ({ revisions: [], disputes, orphans: [] });
  const records = [...retiring.keys()].flatMap((id): Retired[] => {
    const entry = unseen.has(id) ? undefined : model.get(id);
    return entry?.instances[0]
      ? [{ view: view.name, id, feature: entry.stored, was: entry.instances[0].placement }]
      : [];
  });
  const remembered = ledger.retired
    .all()
    .filter((record) => record.view === view.name && !model.get(record.id) && !ledger.pending.get(keyOf(record)));
  const heirs = matchHeirs(found, records, remembered, product.cellular);

  const replaced = new Map<string, StoredFeature | null>([...retiring.keys()].map((id) => [id, null]));
  const added = new Map<string, StoredFeature>();
  for (const placement of found) {
    const heir = heirs.get(placement);
    if (!heir) {
      const id = view.namer.next(
        placement,
        (each) => !!model.get(each) || ledger.reserves(view.name, each) || added.has(each),
      );
      added.set(id, freeStanding(model, id, placement));
      continue;
    }
    const move = retiring.get(heir.id);
    // What is found again just as it is need not be written.
    if (
      move &&
      model.get(heir.id)?.instances.length === 1 &&
      heir.was.class === placement.class &&
      sameSolid(heir.was, placement, product.cellular) &&
      sameOrientation(heir.was.frame, placement.frame)
    ) {
      replaced.set(heir.id, heir.feature);
      continue;
    }
    try {
      const single = { ...heir.feature, pattern: undefined, mirror: undefined };
      (move ? replaced : added).set(heir.id, recast(model, single, heir.was, placement, move?.overrules ?? true));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return refused(forbidden([move ?? lead], view, heir.id, error));
    }
  }
  for (const [id, move] of retiring)
    if (!replaced.get(id) && !move.overrules && locksOf(view, id).length > 0)
      return refused(forbidden([move], view, id, "it is locked"));
  const { edits, doomed, disputes } = plan(view, new Map(), {
    replaced,
    rigid: true,
    moves: [...new Set([...retiring.values(), lead])],
  });
  if (disputes.length + doomed.size > 0) return { revisions: [], disputes, orphans: [...doomed] };

  for (const record of records) if (!replaced.get(record.id)) ledger.retire(record);
  for (const id of added.keys()) ledger.retired.set(keyOf({ view: view.name, id }), undefined);
  return { revisions: product.write(view, new Map([...edits, ...added])), disputes, orphans: [] };
}
