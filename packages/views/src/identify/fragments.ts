// Groups walls into fragments. Two cuts that overlap meet in convex edges. So walls that are joined by concave edges
// were made by one cut, unless one of them is a face that several cuts share.
import {
  axisOrNormalOf,
  cross,
  distinct,
  isRevolved,
  parallel,
  perpendicular,
  reachable,
  type Surface,
  signedDistance,
  unit,
  type Vec3,
} from "@manyview/geometry";
import type { Boundary } from "./boundary.ts";
import { MARGIN } from "./measure.ts";
import type { Wall } from "./walls.ts";

/** Connected walls of one convex cut. Other cuts may have broken that cut into several fragments. */
export type Fragment = readonly Wall[];

/** Whether a convex cut can have a face on it. */
const isHollow = (surface: Surface): boolean =>
  surface.kind === "plane" || (surface.kind === "cylinder" && !surface.convex);

/**
 * Whether all of a wall is in front of another. A cylinder bounds only the space beside its own face, so it always
 * passes.
 */
export const before = (wall: Wall, { surface }: Wall): boolean =>
  surface.kind !== "plane" ||
  wall.outlines.every((polygon) =>
    polygon.every((corner) => signedDistance(surface, corner) > -2 * MARGIN - wall.error),
  );

export const facing = (a: Fragment, b: Fragment): boolean =>
  a.every((one) => b.every((other) => before(one, other) && before(other, one)));

export function fragmentsOf(boundary: Boundary): Fragment[] {
  const eligible = (wall: Wall): boolean => wall.wanted && isHollow(wall.surface);
  const joined = (wall: Wall): Wall[] =>
    boundary.edgesOf(wall).flatMap(({ other, turn }) => (turn !== "convex" && eligible(other) ? [other] : []));
  const walls = boundary.wanted.filter(eligible);
  const left = new Set(walls.filter((wall) => joined(wall).every((other) => before(wall, other))));
  const fragments: Fragment[] = walls.filter((wall) => !left.has(wall)).map((wall) => [wall]);
  for (const start of left) {
    const group = [...reachable([start], (wall) => joined(wall).filter((other) => left.has(other)))];
    for (const wall of group) left.delete(wall);
    fragments.push(...(facing(group, group) ? [group] : group.map((wall) => [wall])));
  }
  return fragments.sort((a, b) => b.length - a.length);
}

export const runsAlong = ({ surface }: Wall, axis: Vec3): boolean =>
  surface.kind === "plane"
    ? perpendicular(surface.normal, axis)
    : surface.kind === "cylinder" && parallel(surface.axis, axis);

export const isFloor = ({ surface }: Wall, axis: Vec3): boolean =>
  surface.kind === "plane" && parallel(surface.normal, axis);

/** A box has three axes. The fourth allows for one slanted edge. */
const MAX_AXES = 4;

/** The directions along which some walls could have been swept, with the others for floors. */
export function axesOf(fragment: Fragment, boundary: Boundary): Vec3[] {
  const surfaces = fragment.map(({ surface }) => surface);
  const normals = distinct(
    surfaces.flatMap((surface) => (surface.kind === "plane" ? [surface.normal] : [])),
    parallel,
  );
  const own = [
    ...surfaces.filter(isRevolved).flatMap((surface) => [axisOrNormalOf(surface)].filter((axis) => axis !== undefined)),
    ...normals.flatMap((a, index) => normals.slice(0, index).map((b) => unit(cross(a, b)))),
    ...(normals.length > 1 ? normals : []),
  ];
  // A lone flat wall runs along its edges.
  const edges = (): Vec3[] =>
    fragment
      .flatMap((wall) => boundary.edgesOf(wall))
      .sort((a, b) => Number(a.turn === "convex") - Number(b.turn === "convex"))
      .flatMap(({ edgeCurves }) => edgeCurves.filter(({ radius }) => radius === undefined).map(({ axis }) => axis));
  const fitting = (own.length > 0 ? own : [...boundary.frame.axes, ...edges()]).filter(
    (axis) =>
      fragment.some((wall) => runsAlong(wall, axis)) &&
      fragment.every((wall) => runsAlong(wall, axis) || isFloor(wall, axis)),
  );
  return distinct(fitting, parallel).slice(0, MAX_AXES);
}
