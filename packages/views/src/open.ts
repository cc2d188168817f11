// Opening a view: building its feature model from the product's geometry.

import type { Cell, Shape } from "@manyview/cellular";
import { attributesOf, Cause, extentAt, type Placement, unattachedFeature } from "@manyview/features";
import { lookUp } from "@manyview/geometry";
import type { StoredFeature, Watcher } from "@manyview/part";
import { anchor } from "./anchoring.ts";
import type { ViewDefinition } from "./definitions.ts";
import { groupIntoPatterns } from "./grouping.ts";
import { IdGenerator } from "./id-generator.ts";
import { asDrawn } from "./identify/drawn-cuts.ts";
import { identify } from "./identify/identify.ts";
import type { ProductModel } from "./product-model.ts";
import { stateThreads } from "./threads/state-threads.ts";
import { withThreadForms } from "./threads/thread-forms.ts";
import type { View } from "./view.ts";

/** Gives a view an interpretation of the shape of `source`, which may be the view itself. */
export function openView(
  product: ProductModel,
  name: string,
  definition: ViewDefinition,
  source: View,
  watch: Watcher,
): void {
  const { cellular } = product;
  const open = product.views.get(name);
  const old = [...(open?.model.entries() ?? [])];
  // The old shapes would only split cells, unless they are all that there is to read.
  if (open && open !== source) for (const { id } of [...open.shapes]) open.remove(id);
  const goal = {
    isProduct: (cell: Cell) => cell.isMaterial(source.name),
    keeps: () => false,
    cells: () => cellular.cells(),
    asDrawn: (shape: Shape) =>
      shape.view === source.name && source !== open ? asDrawn(source, shape, definition) : undefined,
    watch,
  };
  let placements: Placement[];
  try {
    placements = withThreadForms(source, definition, goal, (own) =>
      identify(cellular, name, definition.strategy, own, true),
    );
  } catch (error) {
    open?.reinsertAll();
    throw error;
  }
  const view = open ?? product.addView(name, definition);

  // A feature that is found again just as it was keeps its id and its notes.
  const keyOf = (placement: Placement): string => placement.class.nature + cellular.keyOf(extentAt(placement));
  const known = new Map(
    old.flatMap(({ instances, stored }) => instances.map(({ placement }) => [keyOf(placement), stored])),
  );
  const patterned = groupIntoPatterns(placements, {
    view,
    others: [...product.views.values()].filter((other) => other !== view),
    isProduct: goal.isProduct,
    labelOf: (placement) => JSON.stringify(attributesOf(known.get(keyOf(placement)) ?? {}, placement)),
  });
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

  product.write(view, new Map(old.map(({ id }) => [id, null])), Cause.none);
  product.write(view, features, Cause.none);
  stateThreads(product, view, placements);
  anchor(product, view, features.keys());
}
