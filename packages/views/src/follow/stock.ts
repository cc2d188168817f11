// The stock grows and shrinks with the part, but for the sizes that are locked.
import type { Cell, CellularModel, Shape } from "@manyview/cellular";
import { blankOf, type Placement, paramOf, placeBlank, samePlacement } from "@manyview/features";
import { coincide, levelOf, SIDES, withLevel } from "@manyview/geometry";
import { enclose } from "../identify/enclosure.ts";
import { boundsIn, ENDS } from "../identify/measure.ts";
import { rimOf } from "../identify/survey.ts";
import type { View } from "../view.ts";

type IsProduct = (cell: Cell) => boolean;

/** Whether a face of the stock, around some cells to be removed, no longer touches the product anywhere near. */
export function standsClear(
  cellular: CellularModel,
  stock: Shape,
  excess: readonly Cell[],
  isProduct: IsProduct,
): boolean {
  const rim = rimOf(new Set(excess));
  const bared = new Set(rim.flatMap((patch) => patch.elementOf(stock) ?? []));
  if (bared.size === 0) return false;
  const walls = cellular
    .patchesNear(
      rim.flatMap(({ outlines }) => outlines.flat()),
      isProduct,
    )
    .map(({ surface }) => surface);
  return [...bared].some(({ surface }) => !walls.some((wall) => coincide(wall, surface)));
}

/** The stock that fits the product, if it is not the one there. A locked size is not made smaller. */
export function refitted(
  cellular: CellularModel,
  view: View,
  stock: Placement,
  locked: readonly string[],
  isProduct: IsProduct,
): Placement | undefined {
  const rim = rimOf(new Set(cellular.cells().filter(isProduct)));
  if (rim.length === 0) return undefined;
  const { body } = view.strategy;
  const old = blankOf(stock);
  const round = old.family !== "box";
  const best = round
    ? enclose(
        rim,
        body.map(({ shape }) => shape.family),
        cellular.partFrame,
      )
    : undefined;
  const keepsGirth =
    locked.includes("diameter") && best?.family === old.family && paramOf(best, "diameter") <= paramOf(old, "diameter");
  const sides = round ? ENDS : SIDES;
  const bounds = sides.reduce(
    (needed, side) => {
      const spare = side.sense * (levelOf(old.bounds, side) - levelOf(needed, side)) > 0;
      return spare && locked.includes(stock.class.shape.spans[side.axis] ?? "")
        ? withLevel(needed, side, levelOf(old.bounds, side))
        : needed;
    },
    boundsIn(stock.frame, rim, sides, true),
  );
  const blank = !round || keepsGirth ? { ...old, bounds } : best;
  const [fitted] = [stock.class, ...body].flatMap((cls) => (blank && placeBlank(blank, cls)) ?? []);
  return samePlacement(fitted, stock) ? undefined : fitted;
}
