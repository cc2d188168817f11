// Candidates for cuts whose walls all lean away from the floor by one small angle.

import type { FeatureClass } from "@manyview/features";
import {
  ANGLE_TOLERANCE,
  DEGREE,
  dot,
  extrusionAlong,
  frameOf,
  keepsWalls,
  negate,
  offsetProfile,
  parallel,
  pointAt,
  RESOLUTION,
  roundTo,
  signedDistance,
  toWorld,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import type { Boundary } from "./boundary.ts";
import { type Candidate, COST } from "./candidate.ts";
import { draftedAs } from "./classification.ts";
import { extrusionFor } from "./maximal-volumes.ts";
import { extentAlong } from "./measure.ts";
import { gouges, samplesOn } from "./probing.ts";
import type { Projections } from "./projections.ts";
import { Section, type Side } from "./section.ts";
import { rectangle } from "./tracing.ts";
import type { Wall } from "./walls.ts";

/** A wall that leans farther is a slope or a chamfer. */
const MAX_DRAFT = 16 * DEGREE;

/** How far a wall leans away from a floor with this normal. Undefined unless that is the same all over it. */
function draftOf({ surface }: Wall, up: Vec3): number | undefined {
  if (surface.kind === "plane") return Math.asin(dot(surface.normal, up));
  if (surface.kind !== "cone" || !parallel(surface.axis, up)) return undefined;
  return surface.halfAngle * Math.sign(dot(surface.axis, up)) * (surface.convex ? -1 : 1);
}

export function draftedCutTo(
  floor: Wall,
  boundary: Boundary,
  projections: Projections,
  classes: readonly FeatureClass[],
): Candidate[] {
  if (floor.surface.kind !== "plane") return [];
  const up = floor.surface.normal;
  const walls = boundary.edgesOf(floor).flatMap(({ other, turn }) => (turn === "concave" && other.wanted ? other : []));
  const [draft = 0, ...others] = walls.map((wall) => draftOf(wall, up) ?? 0);
  if (draft < ANGLE_TOLERANCE || draft > MAX_DRAFT || others.some((each) => Math.abs(each - draft) > ANGLE_TOLERANCE))
    return [];

  // Two tilted faces are a V.
  if (others.length === 0 && !boundary.frame.axes.some((axis) => parallel(axis, up))) return [];

  const path = extrusionAlong(frameOf(WORLD.origin, up, extrusionFor(boundary, up).frame.axes[0]));
  const [x, y] = path.frame.axes;
  const portions = [floor, ...walls].map((wall) => boundary.portionOf(wall));
  const reach = (direction: Vec3): number => extentAlong(portions, direction, WORLD.origin);
  const [low, high] = [dot(floor.surface.point, up), reach(up)];
  const box = rectangle(-reach(negate(x)), -reach(negate(y)), reach(x), reach(y));
  return projections.maximalVolumes(path, [box], floor.samples, low, high).flatMap((sweep) => {
    const onWall = ({ curve, start, span }: Side): boolean =>
      walls.some(({ surface }) =>
        [0, 0.5, 1].every((share) => {
          const point = toWorld(path.frame, [...pointAt(curve, start + share * span), low]);
          return Math.abs(signedDistance(surface, point)) < RESOLUTION;
        }),
      );
    const closed = new Set(sweep.section.sides.filter(onWall).map(({ face }) => face));
    const growth = (high - low) * Math.tan(draft);
    const rims = sweep.section.loops.flatMap((loop) => {
      const rim = offsetProfile(
        loop,
        loop.map(({ face }) => (closed.has(face) ? growth : 0)),
      );
      return rim && keepsWalls(loop, rim) ? [rim] : [];
    });
    const placement =
      rims.length === sweep.section.loops.length &&
      draftedAs(new Section(path, rims, boundary.error), [low, high], closed, roundTo(draft / DEGREE, 7), classes);
    return placement && !gouges(boundary, placement)
      ? [{ placement, sweep, cost: COST.plain, samples: samplesOn(boundary, placement) }]
      : [];
  });
}
