// Settles a conflict. A change that is kept overrules what opposed it. A change that is not kept is undone.

import { attributesOf, Cause, inverseSolve, samePlacement } from "@manyview/features";
import { type Conflict, type ConflictSide, equalJson, featureOf, mergePatch } from "@manyview/part";
import type { ProductModel } from "../product-model.ts";
import { keyOf, type Ledger, type Pending } from "./ledger.ts";
import { agreedInstances } from "./rebase.ts";

function takeBack(product: ProductModel, ledger: Ledger, { view: name, id: instance, was, feature }: Pending): void {
  const view = product.views.get(name);
  if (!view) return;
  const id = featureOf(instance);
  const write = (stored: typeof feature | null): void =>
    ledger.note(name, product.write(view, new Map([[id, stored ?? null]]), Cause.none), undefined);
  const current = view.model.get(id)?.stored;
  const { data, ...attributes } = current && was ? attributesOf(current, was) : {};
  // A merge patch would drop the nulls inside `data`.
  write(feature && { ...mergePatch(feature, attributes), ...(data !== undefined && { data }), id });
  if (!was || !feature || instance !== id || !view.model.get(id)?.declaration) return;
  if (samePlacement(view.placementOf(id), was)) return;
  // It has been moved by a variable, or by a feature that it depends on. If only its own edit is undone, it must still
  // move with the changes that are waiting.
  const edited = !equalJson(current, feature);
  const waiting = ledger.pending.all().filter((each) => edited && each.view === name && each.id !== id);
  const surroundings = view.model.surroundings(agreedInstances(waiting));
  write(
    inverseSolve(feature, { placement: was, fixedFaces: "all", overrule: true }, view.model, surroundings) ?? feature,
  );
}

/** Returns the ledger keys of the changes that overrule in the next round. */
export function resolve(product: ProductModel, ledger: Ledger, conflict: Conflict, kept: ConflictSide): string[] {
  const moved = (pending: Pending): boolean =>
    !samePlacement(pending.was, product.views.get(pending.view)?.placementOf(pending.id));
  const changesOf = ({ view, features }: ConflictSide): Pending[] =>
    ledger.pending
      .all()
      .filter(
        (pending) =>
          pending.view === view &&
          moved(pending) &&
          features.some((id) => id === pending.id || id === featureOf(pending.id)),
      );
  const winners = kept.guards ? [] : changesOf(kept);
  const removal = (pending: Pending): boolean => !product.views.get(pending.view)?.placementOf(pending.id);
  // Between two values the winner takes just that value, and the loser's other changes stand.
  for (const loser of conflict.sides.filter((side) => side !== kept).flatMap(changesOf))
    if (winners.length === 0 || winners.some(removal) || removal(loser) || !loser.was) takeBack(product, ledger, loser);
  return winners.map(keyOf);
}
