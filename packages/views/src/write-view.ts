// Writes identified features as the whole of a view: in patterns, under ids, and attached to each other.

import type { Cell } from "@manyview/cellular";
import { attributesOf, Cause, type Entry, extentAt, type Placement, unattachedFeature } from "@manyview/features";
import { lookUp } from "@manyview/geometry";
import type { StoredFeature } from "@manyview/part";
import { anchor } from "./anchoring.ts";
import { groupIntoPatterns } from "./grouping.ts";
import { IdGenerator } from "./id-generator.ts";
import type { Identified } from "./identify/named-blend.ts";
import type { ProductModel } from "./product-model.ts";
import type { View } from "./view.ts";

/** `old` are the features that the view had before it was opened. Returns the placements that each new feature stands for. */
export function writeView(
  product: ProductModel,
  view: View,
  placements: readonly Identified[],
  old: readonly Entry[],
  isProduct: (cell: Cell) => boolean,
): Map<string, readonly Identified[]> {
  const { cellular } = product;
  // A feature that is found again just as it was keeps its id and its notes.
  const keyOf = (placement: Placement): string => placement.class.nature + cellular.keyOf(extentAt(placement));
  const known = new Map(
    old.flatMap(({ instances, stored }) => instances.map(({ placement }) => [keyOf(placement), stored])),
  );
  const patterned = groupIntoPatterns(placements, {
    view,
    others: [...product.views.values()].filter((other) => other !== view),
    isProduct,
    labelOf: (placement) => JSON.stringify(attributesOf(known.get(keyOf(placement)) ?? {}, placement)),
  });
  product.write(view, new Map([...view.model.entries()].map(({ id }) => [id, null])), Cause.none);
  const predecessors = patterned.map(({ placement }) => known.get(keyOf(placement)));
  const taken = new Set(predecessors.flatMap((predecessor) => predecessor?.id ?? []));
  const idGenerator = new IdGenerator();
  const features = new Map<string, StoredFeature>();
  const ids = new Map<Placement, string>();
  for (const [index, { placement }] of patterned.entries()) {
    const predecessor = [predecessors[index]].find((each) => each && !features.has(each.id));
    const id = predecessor?.id ?? idGenerator.next(placement, (each) => taken.has(each));
    taken.add(id);
    ids.set(placement, id);
    features.set(id, unattachedFeature(view.model, id, placement, attributesOf(predecessor ?? {}, placement)));
  }
  // A circle can name its round face only now that every feature has an id.
  const idOf = (placement: Placement): string => lookUp(ids, placement);
  for (const { placement, pattern } of patterned)
    if (pattern) features.set(idOf(placement), { ...lookUp(features, idOf(placement)), pattern: pattern(idOf) });

  product.write(view, features, Cause.none);
  const blends = placements.flatMap((each) => (each.blend ? [[idOf(each), each.blend] as const] : []));
  anchor(product, view, features.keys(), new Map(blends));
  return new Map(patterned.map(({ placement, members }) => [idOf(placement), members]));
}
