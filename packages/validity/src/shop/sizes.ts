// What a cutter must fit when it comes at a cut from one side: how deep it is, how narrow, and its tightest corner.

import type { Patch } from "@manyview/cellular";
import { FLOOR_RADIUS_FACE } from "@manyview/features";
import {
  closestPoints,
  dot,
  groupBy,
  item,
  type OrientedPoint,
  parallel,
  reject,
  roundTo,
  type Surface,
  subtract,
  type Vec3,
} from "@manyview/geometry";
import type { PlacedInstance } from "../view-state.ts";
import { type Corners, cornersAlong } from "./corners.ts";

export interface Sizes extends Corners {
  readonly depth: number;
  /** Between opposite walls. A cut that has none has no width. */
  readonly width?: number;
}

/** Walls whose normals are this nearly opposite face each other. */
export const OPPOSED = -0.94;

/** A face is a wall, and not a floor, if its normal is more than 60° from the tool. This is that cosine. */
const MAX_WALL_TILT = 0.5;

/** The patches of a cut that are faces of the part, seen from the cut. */
export const wallsOf = ({ shape }: PlacedInstance): Patch[] =>
  [...shape.patches()].filter(({ cell, beyond }) => !cell.isMaterial(shape.view) && beyond.isMaterial(shape.view));

/** Walls that are nearly opposite in a round end span a chord of it, and the end is as wide as its diameter. */
const roundEnd = (gap: number, surface: Surface): number | undefined =>
  surface.kind === "cylinder" && gap < 2 * surface.radius && gap > -OPPOSED * 2 * surface.radius
    ? 2 * surface.radius
    : undefined;

export function sizesOf(own: PlacedInstance, direction: Vec3): Sizes {
  const { class: cls, params, frame } = own.placement;
  const walls = wallsOf(own);
  const levels = [...own.shape.patches()].flatMap(({ outlines }) =>
    outlines.flat().map((corner) => dot(corner, direction)),
  );
  const measured =
    levels.reduce((a, b) => Math.max(a, b), -Infinity) - levels.reduce((a, b) => Math.min(a, b), Infinity);
  const depth =
    (parallel(direction, frame.axes[2]) ? params[cls.shape.spans[2] ?? "depth"] : undefined) ?? roundTo(measured, 3);
  if (cls.shape.drilled) return { depth, width: params.diameter };
  if (cls.shape.machining.formed) return { depth };
  const across = (a: OrientedPoint, b: OrientedPoint): boolean =>
    dot(a.normal, b.normal) < OPPOSED &&
    dot(subtract(b.point, a.point), a.normal) < 0 &&
    Math.abs(dot(a.normal, direction)) < MAX_WALL_TILT &&
    dot(reject(a.normal, direction), b.normal) < 0;
  const upright = walls.filter((patch) => patch.elementOf(own.shape)?.name !== FLOOR_RADIUS_FACE);
  const faces = [...groupBy(upright, (patch) => patch.elementOf(own.shape)).values()].map((patches) => ({
    surface: item(patches, 0).surface,
    outlines: patches.flatMap(({ outlines }) => outlines),
  }));
  let width = Infinity;
  for (const [index, a] of faces.entries())
    for (const b of faces.slice(index)) {
      const gap = closestPoints(a, b, width, across)?.distance;
      if (gap !== undefined) width = Math.min(width, roundEnd(gap, a.surface) ?? roundEnd(gap, b.surface) ?? gap);
    }
  return {
    depth,
    ...(Number.isFinite(width) && { width: roundTo(width, 3) }),
    ...cornersAlong(own, direction, walls),
  };
}
