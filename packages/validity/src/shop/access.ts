// The directions from which a straight tool reaches all of a cut without passing through the part.

import type { Patch } from "@manyview/cellular";
import { boundsAt, commonAxisOf, openFaces } from "@manyview/features";
import {
  along,
  areaVector,
  type Bounds,
  BoxTree,
  boundsOf,
  boundsOfOutlines,
  CHORD_TOLERANCE,
  centreOf,
  clipTo,
  cornersOf,
  distinct,
  dot,
  frameOf,
  heightAbove,
  item,
  negate,
  type Polygon,
  plane,
  prismPlanes,
  sameDirection,
  toLocal,
  toWorld,
  unit,
  type Vec3,
  WORLD,
  widerThan,
} from "@manyview/geometry";
import type { PlacedInstance, ViewState } from "../view-state.ts";

export interface Entrance {
  /** Toward the tool's holder. */
  readonly direction: Vec3;
  /** Present if it is overhung. The features that do it are named only when the cut has no other way in. */
  readonly obstacles?: readonly string[];
  /** Where an obstacle could be. */
  readonly column: Bounds;
}

/** Faces that lean over by less than this sine are walls. */
const UPRIGHT = 0.02;

/** Facets of one round face, as two cuts have them, overlap by up to this. */
const MIN_OVERLAP = 4 * CHORD_TOLERANCE;

function directionsOf({ shape, placement }: PlacedInstance): Vec3[] {
  const { class: cls, frame } = placement;
  const open = openFaces(placement);
  const openNormals = open.flatMap((name) =>
    shape.elements
      .filter((each) => each.name === name)
      .flatMap(({ surface }) => (surface.kind === "plane" ? [surface.normal] : [])),
  );
  return distinct(
    cls.shape.machining.access({
      frame,
      params: placement.params,
      commonAxis: commonAxisOf(shape.extent),
      openFaces: open,
      openNormals,
    }),
    sameDirection,
  );
}

interface TiltedPolygon {
  readonly polygon: Polygon;
  readonly normal: Vec3;
}

const isBroad = (polygon: Polygon, direction: Vec3): boolean =>
  widerThan(
    polygon.map((corner) => along(corner, direction, -dot(corner, direction))),
    MIN_OVERLAP,
  );

function* facing(patch: Patch, direction: Vec3): Generator<TiltedPolygon> {
  if (patch.surface.kind === "plane" && dot(patch.surface.normal, direction) <= UPRIGHT) return;
  for (const polygon of patch.polygons) {
    const normal = unit(areaVector(polygon));
    if (dot(normal, direction) > UPRIGHT && isBroad(polygon, direction)) yield { polygon, normal };
  }
}

/** Those of some patches that a tool would meet on its way out through the exits. */
function* overhanging(exits: readonly TiltedPolygon[], patches: readonly Patch[], direction: Vec3): Generator<Patch> {
  const frame = frameOf(WORLD.origin, direction);
  const tree = new BoxTree(frame, exits, ({ polygon }) => polygon);
  const under = (points: readonly Vec3[]): TiltedPolygon[] => {
    const { min, max } = boundsOf(points.map((point) => toLocal(frame, point)));
    const [x, y] = frame.axes;
    const [low, high] = [toWorld(frame, min), along(toWorld(frame, max), direction, MIN_OVERLAP)];
    return tree.within([
      plane(high, direction),
      ...[x, y].flatMap((axis) => [plane(high, axis), plane(low, negate(axis))]),
    ]);
  };
  const covers = (polygon: Polygon, exit: TiltedPolygon): boolean => {
    const over = clipTo(polygon, prismPlanes(exit.polygon, direction));
    return (
      isBroad(over, direction) && heightAbove(plane(item(exit.polygon, 0), exit.normal), centreOf(over)) > -MIN_OVERLAP
    );
  };
  for (const patch of patches.filter(({ outlines }) => under(cornersOf(boundsOfOutlines(outlines))).length > 0))
    for (const { polygon } of facing(patch, negate(direction)))
      if (under(polygon).some((exit) => covers(polygon, exit))) {
        yield patch;
        break;
      }
}

/** `stock` bounds all that could be in the way. */
export function entrancesOf(state: ViewState, own: PlacedInstance, stock: Bounds): Entrance[] {
  const { view } = own.shape;
  const corners = cornersOf(boundsAt(own.placement));
  const { undercuts } = own.placement.class.shape.machining;
  const patches = [...own.shape.patches()].filter((patch) => !undercuts?.(patch.elementOf(own.shape)?.name ?? ""));
  const routes = directionsOf(own).map((direction) => {
    const level = (points: readonly Vec3[]): number => Math.max(...points.map((point) => dot(point, direction)));
    const length = Math.max(0, level(cornersOf(stock)) - level(corners));
    const column = boundsOf([...corners, ...corners.map((corner) => along(corner, direction, length))]);
    // A cut that overhangs itself needs no search.
    const roofs = patches.filter((patch) => patch.beyond.isMaterial(view) && !facing(patch, direction).next().done);
    const inTheWay =
      roofs.length > 0
        ? roofs.values()
        : overhanging(
            patches.flatMap((patch) => [...facing(patch, direction)]),
            state.cellular.patchesNear(cornersOf(column), (cell) => cell.isMaterial(view)),
            direction,
          );
    const first: Patch | undefined = inTheWay.next().value;
    return { direction, column, first, inTheWay };
  });
  const closedOff = routes.every(({ first }) => first);
  return routes.map(({ direction, column, first, inTheWay }) => {
    const boundingElements = (first && closedOff ? [first, ...inTheWay] : []).flatMap((patch) =>
      patch.boundingElements.filter(({ shape }) => shape.view === view).map(({ shape }) => shape.id),
    );
    return { direction, column, ...(first && { obstacles: [...new Set(boundingElements)].sort() }) };
  });
}
