// The stock grows and shrinks with the part, except in the sizes that are locked.
import type { Cell, CellularModel, Patch, Shape } from "@manyview/cellular";
import { type Gauge, type Placement, paramOf, placeAs, samePlacement, withoutClass } from "@manyview/features";
import {
  type Bounds,
  coaxial,
  coincide,
  directionToWorld,
  type Frame,
  levelOf,
  SIDES,
  type Side,
  withLevel,
} from "@manyview/geometry";
import { enclose } from "../identify/enclosure.ts";
import { boundsIn, ENDS, extentAlong } from "../identify/measure.ts";
import { regionBoundaryOf, Trial } from "../identify/trial.ts";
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

function gaugeOf({ origin, axes }: Frame, boundary: readonly Patch[]): Gauge {
  const cylinders = boundary.flatMap(({ surface }) =>
    surface.kind === "cylinder" && coaxial(surface, { ...surface, point: origin, axis: axes[2] }) ? [surface] : [],
  );
  const diameters = (convex: boolean): number[] =>
    cylinders.filter((each) => each.convex === convex).map(({ radius }) => 2 * radius);
  return {
    reach: (direction) => extentAlong(boundary, directionToWorld({ origin, axes }, direction), origin, true),
    diameters: { outside: diameters(true), bores: diameters(false) },
  };
}

function holdsProduct(cellular: CellularModel, view: View, stock: Placement, isProduct: IsProduct): boolean {
  const trial = new Trial(cellular, view.name, { isProduct, keeps: () => false, cells: () => cellular.cells() });
  try {
    trial.insert(stock);
    return trial.cells(trial.isLacking).length === 0;
  } finally {
    trial.close();
  }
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
  const boundsAlong = (sides: readonly Side[]): Bounds =>
    sides.reduce(
      (needed, side) => {
        const spare = side.sense * (levelOf(old.bounds, side) - levelOf(needed, side)) > 0;
        return spare && locked.includes(stock.class.shape.spans[side.axis] ?? "")
          ? withLevel(needed, side, levelOf(old.bounds, side))
          : needed;
      },
      boundsIn(stock.frame, regionBoundary, sides, true),
    );

  // A person has chosen a hexagon or a tube, and buys it by its section. So that changes only if it must.
  const { sizesAround, spans } = stock.class.shape;
  if (sizesAround) {
    const { min, max } = boundsAlong(ENDS);
    const sameSection = {
      ...old,
      bounds: {
        min: [old.bounds.min[0], old.bounds.min[1], min[2]],
        max: [old.bounds.max[0], old.bounds.max[1], max[2]],
      } as const,
    };
    const grown = {
      ...old,
      bounds: boundsAlong(SIDES.filter(({ axis }) => spans[axis])),
      params: { ...old.params, ...sizesAround(stock, gaugeOf(stock.frame, regionBoundary)) },
    };
    const kept = [sameSection, grown]
      .flatMap((each) => placeAs(each, stock.class) ?? [])
      .find((each) => holdsProduct(cellular, view, each, isProduct));
    if (kept) return samePlacement(kept, stock) ? undefined : kept;
  }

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
  const bounds = boundsAlong(round ? ENDS : SIDES);
  const unclassified = !round || keepsDiameter ? { ...old, bounds } : best;
  const [fitted] = [stock.class, ...body].flatMap((cls) => (unclassified && placeAs(unclassified, cls)) ?? []);
  return samePlacement(fitted, stock) ? undefined : fitted;
}
