// Opening a view: building its feature model from the product's geometry. The view that it leaves is valid, and has the
// product's shape. A feature that would break either is identified again, and in the end left to `freeform`.

import type { Cell, Shape } from "@manyview/cellular";
import { extentAt, type Placement } from "@manyview/features";
import { maxBy } from "@manyview/geometry";
import { featureOf, type Watcher } from "@manyview/part";
import type { ViewDefinition } from "./definitions.ts";
import { faultyFeatures } from "./faults.ts";
import { asDrawn } from "./identify/drawn-cuts.ts";
import { complete } from "./identify/identify.ts";
import type { Identified } from "./identify/named-blend.ts";
import { proposalsFor } from "./identify/passes.ts";
import type { Goal } from "./identify/trial.ts";
import { facesOfMesh, type ProductFace } from "./identify/walls.ts";
import type { ProductModel } from "./product-model.ts";
import { withThreadForms } from "./threads/thread-forms.ts";
import type { View } from "./view.ts";
import { writeView } from "./write-view.ts";

/** While a view is built from its own shape, the old shapes stand under this name, which no view can have. */
const FORMER = "(former)";

/** How often other features are sought in the place of faulty ones. */
const MAX_RETRIES = 2;

/** The share of the progress bar that reading the faces takes. */
const READING = 0.5;

/** An imported solid has its exact faces already. Those of a drawn part come from the cells. */
function facesOfProduct({ cellular, name, shapes }: View, withOwners: boolean): ProductFace[] {
  const [solid, another] = [...shapes].flatMap(({ extent }) => extent.primitives);
  if (solid?.kind === "mesh" && !another) return facesOfMesh(solid);
  return cellular
    .boundary(name)
    .flatMap(({ patches }) => patches)
    .map(({ surface, polygons, deviation, boundingElements }) => {
      const own = withOwners ? boundingElements.filter(({ shape }) => shape.view === name) : [];
      const owner = maxBy(own, ({ shape }) => shape.precedence)?.shape.id;
      return { surface, polygons, deviation, owner: owner && featureOf(owner) };
    });
}

/** Gives a view an interpretation of the shape of `source`, which may be the view itself. */
export function openView(
  product: ProductModel,
  name: string,
  definition: ViewDefinition,
  source: View,
  watch: Watcher,
): void {
  const { cellular } = product;
  const { strategy } = definition;
  const open = product.views.get(name);
  const old = [...(open?.model.entries() ?? [])];
  const former =
    source === open
      ? [...source.shapes].map(({ id, nature, extent, precedence }) =>
          cellular.add(FORMER, { id, nature, extent }, precedence),
        )
      : [];
  const drawn = (shape: Shape): Identified | undefined =>
    shape.view === source.name && source !== open ? asDrawn(source, shape, definition) : undefined;
  const goal: Goal = {
    isProduct: (cell: Cell) => cell.isMaterial(source === open ? FORMER : source.name),
    keeps: () => false,
    cells: () => cellular.cells(),
    asDrawn: drawn,
  };
  const identified = (): Identified[] => {
    watch({ stage: "Reading the faces", done: 0 });
    // The old shapes would only split cells.
    if (open && open !== source) for (const { id } of [...open.shapes]) open.remove(id);
    try {
      return withThreadForms(source, definition, goal, (filled, filledFaces) => {
        const proposals = proposalsFor(
          filledFaces?.() ?? facesOfProduct(source, source !== open),
          [...source.shapes].flatMap((shape) => drawn(shape) ?? []),
          strategy,
          cellular,
          (done) => watch({ stage: "Identifying cuts", done: READING * done }),
        );
        const rest: Watcher = ({ stage, done }) => watch({ stage, done: READING + (1 - READING) * done });
        return complete(cellular, name, strategy, { ...filled, watch: rest }, proposals);
      });
    } catch (error) {
      open?.reinsertAll();
      throw error;
    }
  };

  try {
    let placements = identified();
    const view = open ?? product.addView(name, definition);
    const keyOf = (placement: Placement): string => cellular.keyOf(extentAt(placement));
    const refused = new Set<string>();
    for (let retry = 0; ; retry++) {
      const written = writeView(product, view, placements, old, goal.isProduct);
      const faulty = faultyFeatures(product, view, written, goal.isProduct).flatMap((id) => written.get(id) ?? []);
      if (faulty.length === 0) return;
      for (const placement of faulty) refused.add(keyOf(placement));
      for (const { id } of [...view.shapes]) view.remove(id);
      const refuses = (placement: Placement): boolean => retry >= MAX_RETRIES || refused.has(keyOf(placement));
      const kept = placements.filter(
        (each) => !faulty.includes(each) && (each.blend || each.class !== strategy.remainder),
      );
      placements = complete(
        cellular,
        name,
        strategy,
        { ...goal, refuses },
        kept.map((placement) => ({ placement })),
      );
    }
  } finally {
    for (const shape of former) cellular.remove(shape);
  }
}
