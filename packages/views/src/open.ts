// Opening a view: building its feature model afresh from the product's geometry.
import type { Cell } from "@manyview/cellular";
import { belongings, Cause, extentAt, freeStanding } from "@manyview/features";
import type { StoredFeature } from "@manyview/part";
import { anchor } from "./draft.ts";
import { identify } from "./identify/identify.ts";
import { Namer } from "./namer.ts";
import type { ProductModel } from "./product-model.ts";
import type { View } from "./view.ts";

/** Replaces the features of `view` by an interpretation of the shape of `source`, which may be the view itself. */
export function openView(product: ProductModel, view: View, source: View): void {
  const { cellular } = product;
  const old = [...view.model.entries()];
  // The old shapes would only split cells, unless they are all that there is to read.
  if (source !== view) for (const { id } of [...view.shapes]) view.lift(id);
  const goal = {
    isProduct: (cell: Cell) => cell.isMaterial(source.name),
    keeps: () => false,
    cells: () => cellular.cells(),
  };
  const placements = identify(cellular, view.name, view.strategy, goal, true);

  // A feature that is found again just as it was keeps its id and its notes.
  const known = new Map(
    old.flatMap(({ instances: [only, ...more], stored }) =>
      only && more.length === 0
        ? [[only.placement.class.nature + cellular.keyOf(extentAt(only.placement)), stored]]
        : [],
    ),
  );
  const heirs = placements.map((placement) => known.get(placement.class.nature + cellular.keyOf(extentAt(placement))));
  const taken = new Set(heirs.flatMap((heir) => heir?.id ?? []));
  const namer = new Namer();
  const features = new Map<string, StoredFeature>();
  for (const [index, placement] of placements.entries()) {
    const heir = heirs[index];
    const id = heir?.id ?? namer.next(placement, (each) => taken.has(each));
    taken.add(id);
    features.set(id, freeStanding(view.model, id, placement, belongings(heir ?? {}, placement)));
  }

  product.write(view, new Map(old.map(({ id }) => [id, null])), Cause.none);
  product.write(view, features, Cause.none);
  anchor(product, view, features.keys());
}
