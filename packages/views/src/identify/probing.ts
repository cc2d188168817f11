// How a feature of any shape lies to the product, judged at points and by true surfaces. It cuts no cells.

import { cornersAt, extentAt, type Placement } from "@manyview/features";
import { dot, ExactSolid, negate, plane, RESOLUTION, scale, type Vec3 } from "@manyview/geometry";
import type { Boundary } from "./boundary.ts";
import { above, type Wall } from "./walls.ts";

/** A probe lies this far from its face: clear of the tolerance, and within any real material. */
export const PROBE = 5 * RESOLUTION;

/** The solid that some features make. The last prevails. */
export const solidOf = (placements: readonly Placement[]): ExactSolid =>
  new ExactSolid(placements.map((each) => ({ extent: extentAt(each), additive: each.class.nature === "additive" })));

/** The space that a feature takes up, whatever its nature. */
export const spaceOf = (placement: Placement): ExactSolid =>
  new ExactSolid([{ extent: extentAt(placement), additive: true }]);

/** The walls that reach into the box around a feature, and possibly more. */
export function wallsNear(boundary: Boundary, placement: Placement): Wall[] {
  const corners = cornersAt(placement);
  const planes = placement.frame.axes
    .flatMap((axis) => [axis, negate(axis)])
    .map((normal) =>
      plane(scale(normal, Math.max(...corners.map((corner) => dot(corner, normal))) + boundary.error), normal),
    );
  return boundary.walls.within(planes).filter(({ surface }) => surface.kind !== "free");
}

/** Whether a sample of a wall lies on a face of a cut that takes up some space. */
export const isCutAt = (space: ExactSolid, wall: Wall, sample: Vec3): boolean =>
  space.isMaterial(above(wall, sample, PROBE)) && !space.isMaterial(above(wall, sample, -PROBE));

/** The samples that a cut explains. */
export function samplesOn(boundary: Boundary, cut: Placement): Vec3[] {
  const space = spaceOf(cut);
  return wallsNear(boundary, cut).flatMap((wall) => wall.samples.filter((sample) => isCutAt(space, wall, sample)));
}

/** Whether a cut is seen to remove material of the product. It may miss a small gouge, which the cells then show. */
export function gouges(boundary: Boundary, cut: Placement): boolean {
  const space = spaceOf(cut);
  return wallsNear(boundary, cut).some((wall) =>
    wall.samples.some((sample) => space.isMaterial(above(wall, sample, -PROBE))),
  );
}
