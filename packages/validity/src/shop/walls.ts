// Thin walls and floors: material between a cut's face and a face that looks the other way, by their true distance.
import type { Patch, ShapeElement } from "@manyview/cellular";
import { boundsAt } from "@manyview/features";
import {
  along,
  boundsOfOutlines,
  boundsOverlap,
  type ClosestPoints,
  closestPoints,
  coincide,
  cornersOf,
  cross,
  distinct,
  dot,
  type FacetedFace,
  faceSameWay,
  groupBy,
  inflate,
  isRevolved,
  liesOn,
  maxBy,
  meetingPoint,
  negate,
  normalAt,
  type OrientedPoint,
  projectOnto,
  RESOLUTION,
  roundTo,
  subtract,
  unit,
  type Vec3,
} from "@manyview/geometry";
import type { PlacedInstance, ViewState } from "../view-state.ts";
import { OPPOSED, wallsOf } from "./sizes.ts";

export interface ThinWall {
  readonly thickness: number;
  readonly face: string;
  /** The feature on the other side. For the outside of the part it is the stock. */
  readonly other: string;
  /** From the wall into the cut. */
  readonly away: Vec3;
}

/** Both are seen from the cut's side of the wall, so the far face looks the same way as the near one. */
const backToBack = (near: OrientedPoint, far: OrientedPoint): boolean =>
  dot(near.normal, far.normal) > -OPPOSED && dot(subtract(far.point, near.point), near.normal) > -RESOLUTION;

/** In mm. A wall that narrows to nothing is looked for this far on each side, which is beyond the error of facets. */
const PINCH_REACH = 0.15;

/** Faces touch without crossing if the cosine between them is above this, which allows about 1°. */
const TANGENT = 0.9998;

/** The patches of one feature on one surface. A face that crosses several tiles is many patches. */
interface WholeFace extends FacetedFace {
  readonly element: ShapeElement;
}

function wholeFaces(patches: readonly Patch[], elementOf: (patch: Patch) => ShapeElement | undefined): WholeFace[] {
  return [...groupBy(patches, elementOf)].flatMap(([element, all]) =>
    distinct(all, (a, b) => coincide(a.surface, b.surface) && faceSameWay(a.surface, b.surface)).flatMap(
      ({ surface }) => {
        const alike = all.filter((each) => coincide(each.surface, surface) && faceSameWay(each.surface, surface));
        return element ? [{ element, surface, outlines: alike.flatMap(({ outlines }) => outlines) }] : [];
      },
    ),
  );
}

/** Whether both faces go on past the point where they touch, as when a hole is tangent to the outside. */
function isPinched(near: WholeFace, far: WholeFace, point: Vec3): boolean {
  const normal = normalAt(near.surface, point);
  if (dot(normal, normalAt(far.surface, point)) < TANGENT) return false;
  return [near.surface, far.surface].filter(isRevolved).some(({ axis }) => {
    const across = unit(cross(normal, axis));
    return [PINCH_REACH, -PINCH_REACH].every((step) =>
      [near, far].every((face) => liesOn(face, projectOnto(face.surface, along(point, across, step)))),
    );
  });
}

/** Where two cuts open into each other, their faces meet in an edge. However sharp that edge is, it is no wall. */
function meetInEdge(near: WholeFace, far: WholeFace): boolean {
  const point = meetingPoint(near, far);
  return point !== undefined && !isPinched(near, far, point);
}

/** Faces on one surface have no material between them, whichever way they look. */
const shareSurface = (near: WholeFace, far: WholeFace): boolean => coincide(near.surface, far.surface);

/** The thinnest place toward each other feature. */
export function thinWalls(state: ViewState, own: PlacedInstance, limit: number): ThinWall[] {
  const { view } = own.shape;
  const reach = inflate(boundsAt(own.placement), limit);
  const around = state.cellular
    .patchesNear(cornersOf(reach), (cell) => cell.isMaterial(view))
    .filter(({ outlines }) => boundsOverlap(boundsOfOutlines(outlines), reach));
  const farFaces = wholeFaces(around, ({ boundingElements }) =>
    maxBy(
      boundingElements.filter(({ shape }) => shape.view === view),
      ({ shape }) => shape.precedence,
    ),
  );
  const thinnest = new Map<string, ClosestPoints<WholeFace, WholeFace>>();
  for (const near of wholeFaces(wallsOf(own), (patch) => patch.elementOf(own.shape)))
    for (const far of farFaces) {
      const other = far.element.shape.id;
      const least = thinnest.get(other)?.distance ?? limit - RESOLUTION;
      const approach = shareSurface(near, far) ? undefined : closestPoints(near, far, least, backToBack);
      if (approach && !meetInEdge(near, far)) thinnest.set(other, approach);
    }
  return [...thinnest].map(([other, { distance, from, points }]) => ({
    thickness: roundTo(distance, 3),
    face: from.element.name,
    other,
    away: negate(normalAt(from.surface, points[0])),
  }));
}
