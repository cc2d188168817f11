// Following identifies features one by one. Those that lie in a row, a grid or a circle then become one pattern.
import { attributesOf, Cause, isSingle, MIN_INSTANCES, type Placement, unattachedFeature } from "@manyview/features";
import { item, lookUp } from "@manyview/geometry";
import type { StoredFeature } from "@manyview/part";
import { groupIntoPatterns } from "../grouping.ts";
import type { ProductModel } from "../product-model.ts";
import type { View } from "../view.ts";

/** `fresh` has the features that were just identified, the older ids first. Returns the ids of the new patterns. */
export function regroup(product: ProductModel, view: View, fresh: readonly string[]): string[] {
  const { model } = view;
  const singles = new Set(
    fresh.filter((id) =>
      [model.get(id)].some((entry) => entry && isSingle(entry) && model.dependentsOf(id).size === 0),
    ),
  );
  if (singles.size < MIN_INSTANCES) return [];
  const ids = new Map(
    [...view.shapes]
      .sort((a, b) => a.precedence - b.precedence)
      .flatMap(({ id }) =>
        [view.placementOf(id)].flatMap((placement) => (placement ? [[placement, id] as const] : [])),
      ),
  );
  const idOf = (placement: Placement): string => lookUp(ids, placement);
  const patterns = groupIntoPatterns([...ids.keys()], {
    view,
    others: [...product.views.values()].filter((other) => other !== view),
    isProduct: (cell) => cell.isMaterial(view.name),
    labelOf: (placement) => (singles.has(idOf(placement)) ? "" : undefined),
  });
  return patterns.flatMap(({ placement, members, pattern }) => {
    const own = new Set(members.map(idOf));
    const old = fresh.flatMap((id) => (own.has(id) && model.get(id)?.stored) || []);
    // What people wrote on the features must not be lost, so only one of them may have anything.
    const described = old.filter((stored) => Object.keys(attributesOf(stored, placement)).length > 0);
    if (!pattern || described.length > 1) return [];
    const heir = described[0] ?? item(old, 0);
    const single = unattachedFeature(model, heir.id, placement, attributesOf(heir, placement));
    const edits = new Map<string, StoredFeature | null>(old.map(({ id }) => [id, null]));
    const write = (features: ReadonlyMap<string, StoredFeature | null>): number => {
      product.write(view, features, Cause.none);
      product.order(view);
      return product.cellular.inconsistentCells.length;
    };
    // The pattern has only one place in the order of precedence, which may not do for all its instances.
    const before = product.cellular.inconsistentCells.length;
    if (write(edits.set(heir.id, { ...single, pattern: pattern(idOf) })) <= before) return [heir.id];
    write(new Map(old.map((stored) => [stored.id, stored])));
    return [];
  });
}
