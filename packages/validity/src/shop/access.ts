// The directions from which a straight tool reaches all of a cut without passing through the part.
import type { Patch } from "@manyview/cellular";
import { boundsAt, openFaces } from "@manyview/features";
import {
  along,
  areaVector,
  type Bounds,
  BoxTree,
  boundsOf,
  CHORD_TOLERANCE,
  centreOf,
  clipTo,
  cornersOf,
  distinct,
  dot,
  frameOf,
  heightAbove,
  item,
  meet,
  negate,
  type Polygon,
  plane,
  prismPlanes,
  sameDirection,
  unit,
  type Vec3,
  WORLD,
  widerThan,
} from "@manyview/geometry";
import type { Placed, Scene } from "../scene.ts";

export interface Entrance {
  /** Toward the tool's holder. */
  readonly direction: Vec3;
  /** The features whose faces are in the way. The part may be in the way with none to name. */
  readonly obstacles?: readonly string[];
  /** Where an obstacle could be. */
  readonly column: Bounds;
}

/** Faces that lean over by less than this sine are walls. */
const UPRIGHT = 0.02;

/** Facets of one round face, as two cuts have them, overlap by up to this. */
const LEAST_OVERLAP = 4 * CHORD_TOLERANCE;

function directionsOf({ shape, placement }: Placed): Vec3[] {
  const { class: cls, frame } = placement;
  const z = frame.axes[2];
  const open = openFaces(placement);
  // A stepped hole that is drilled through still has its wide end to be made from the top.
  if (cls.shape.drilled) return open.includes("bottom") ? [z, negate(z)] : [z];
  const flats = open.flatMap((name) =>
    shape.elements
      .filter((each) => each.name === name)
      .flatMap(({ surface }) => (surface.kind === "plane" ? [surface.normal] : [])),
  );
  return distinct([...flats, ...(cls.shape.name === "turned" ? [z, negate(z)] : [])], sameDirection);
}

interface Leaning {
  readonly polygon: Polygon;
  readonly normal: Vec3;
  readonly patch: Patch;
}

const facing = (patches: Iterable<Patch>, direction: Vec3): Leaning[] =>
  [...patches].flatMap((patch) => {
    if (patch.surface.kind === "plane" && dot(patch.surface.normal, direction) <= UPRIGHT) return [];
    return patch.polygons
      .map((polygon) => ({ polygon, normal: unit(areaVector(polygon)), patch }))
      .filter(({ normal }) => dot(normal, direction) > UPRIGHT);
  });

/** `stock` bounds all that could be in the way. */
export function entrancesOf(scene: Scene, own: Placed, stock: Bounds): Entrance[] {
  const { view } = own.shape;
  const corners = cornersOf(boundsAt(own.placement));
  const patches = [...own.shape.patches()];
  return directionsOf(own).map((direction) => {
    const level = (points: readonly Vec3[]): number => Math.max(...points.map((point) => dot(point, direction)));
    const length = Math.max(0, level(cornersOf(stock)) - level(corners));
    const column = boundsOf([...corners, ...corners.map((corner) => along(corner, direction, length))]);
    const seen = (polygon: Polygon): Polygon =>
      polygon.map((corner) => along(corner, direction, -dot(corner, direction)));
    const broad = ({ polygon }: Leaning): boolean => widerThan(seen(polygon), LEAST_OVERLAP);
    const overhangs = facing(
      scene.cellular.patchesNear(cornersOf(column), (cell) => cell.isMaterial(view)),
      negate(direction),
    ).filter((each) => meet(boundsOf(each.polygon), column, CHORD_TOLERANCE) && broad(each));
    const tree = new BoxTree(frameOf(WORLD.origin, direction), overhangs, ({ polygon }) => polygon);
    const inTheWay = new Set<Patch>();
    for (const exit of overhangs.length > 0 ? facing(patches, direction).filter(broad) : []) {
      const sides = prismPlanes(exit.polygon, direction);
      const floor = plane(along(item(exit.polygon, 0), exit.normal, -LEAST_OVERLAP), negate(exit.normal));
      for (const { polygon, patch } of tree.within([...sides, floor])) {
        const over = inTheWay.has(patch) ? [] : clipTo(polygon, sides);
        if (widerThan(seen(over), LEAST_OVERLAP) && heightAbove(floor, centreOf(over)) < 0) inTheWay.add(patch);
      }
    }
    const makers = [...inTheWay].flatMap((patch) =>
      patch.makers.filter(({ shape }) => shape.view === view).map(({ shape }) => shape.id),
    );
    return { direction, column, ...(inTheWay.size > 0 && { obstacles: [...new Set(makers)].sort() }) };
  });
}
