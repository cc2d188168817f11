// The stock grows and shrinks with the part, except in the sizes that are locked.
import type { Cell, CellularModel, Shape } from "@manyview/cellular";
import { type Placement, paramOf, placeAs, samePlacement, withoutClass } from "@manyview/features";
import { coincide, levelOf, SIDES, withLevel } from "@manyview/geometry";
import { enclose } from "../identify/enclosure.ts";
import { boundsIn, ENDS } from "../identify/measure.ts";
import { regionBoundaryOf } from "../identify/trial.ts";
import type { View } from "../view.ts";

type IsProduct = (cell: Cell) => boolean;

/** Whether a face of the stock, around some cells to be removed, no longer touches the product anywhere near. */
export function standsClear(
  cellular: CellularModel,
  stock: Shape,
  excess: readonly Cell[],
  isProduct: IsProduct,
): boolean {
  const regionBoundary = regionBoundaryOf(new Set(excess));
  const exposed = new Set(regionBoundary.flatMap((patch) => patch.elementOf(stock) ?? []));
  if (exposed.size === 0) return false;
  const walls = cellular
    .patchesNear(
      regionBoundary.flatMap(({ outlines }) => outlines.flat()),
      isProduct,
    )
    .map(({ surface }) => surface);
  return [...exposed].some(({ surface }) => !walls.some((wall) => coincide(wall, surface)));
}

/** The stock that fits the product, if it is not the one there. A locked size is not made smaller. */
export function refitted(
  cellular: CellularModel,
  view: View,
  stock: Placement,
  locked: readonly string[],
  isProduct: IsProduct,
): Placement | undefined {
  const regionBoundary = regionBoundaryOf(new Set(cellular.cells().filter(isProduct)));
  if (regionBoundary.length === 0) return undefined;
  const { body } = view.strategy;
  const old = withoutClass(stock);
  const round = old.family !== "box";
  const best = round
    ? enclose(
        regionBoundary,
        body.map(({ shape }) => shape.family),
        cellular.partFrame,
      )
    : undefined;
  const keepsDiameter =
    locked.includes("diameter") && best?.family === old.family && paramOf(best, "diameter") <= paramOf(old, "diameter");
  const sides = round ? ENDS : SIDES;
  const bounds = sides.reduce(
    (needed, side) => {
      const spare = side.sense * (levelOf(old.bounds, side) - levelOf(needed, side)) > 0;
      return spare && locked.includes(stock.class.shape.spans[side.axis] ?? "")
        ? withLevel(needed, side, levelOf(old.bounds, side))
        : needed;
    },
    boundsIn(stock.frame, regionBoundary, sides, true),
  );
  const unclassified = !round || keepsDiameter ? { ...old, bounds } : best;
  const [fitted] = [stock.class, ...body].flatMap((cls) => (unclassified && placeAs(unclassified, cls)) ?? []);
  return samePlacement(fitted, stock) ? undefined : fitted;
}
