// Thin walls and floors: material between a cut's face and a face that looks the other way, by their true distance.
import type { Patch } from "@manyview/cellular";
import { boundsAt } from "@manyview/features";
import {
  type ClosestPoints,
  closestPoints,
  cornersOf,
  dot,
  inflate,
  maxBy,
  negate,
  normalAt,
  type OrientedPoint,
  RESOLUTION,
  roundTo,
  subtract,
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

/** The thinnest place toward each other feature. */
export function thinWalls(state: ViewState, own: PlacedInstance, limit: number): ThinWall[] {
  const { view } = own.shape;
  const near = state.cellular.patchesNear(cornersOf(inflate(boundsAt(own.placement), limit)), (cell) =>
    cell.isMaterial(view),
  );
  const thinnest = new Map<string, ClosestPoints<Patch, Patch>>();
  for (const wall of wallsOf(own))
    for (const far of near) {
      const approach =
        far.outlines === wall.outlines ? undefined : closestPoints(wall, far, limit - RESOLUTION, backToBack);
      const other =
        approach &&
        maxBy(
          far.boundingElements.filter(({ shape }) => shape.view === view),
          ({ shape }) => shape.precedence,
        )?.shape.id;
      if (approach && other !== undefined && approach.distance < (thinnest.get(other)?.distance ?? limit))
        thinnest.set(other, approach);
    }
  return [...thinnest].map(([other, { distance, from, points }]) => ({
    thickness: roundTo(distance, 3),
    face: from.elementOf(own.shape)?.name ?? "",
    other,
    away: negate(normalAt(from.surface, points[0])),
  }));
}
