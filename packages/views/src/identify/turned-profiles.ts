// Candidates with any profile that is turned about an axis, right round it or along a corner.
import type { FeatureClass } from "@manyview/features";
import {
  axisOrNormalOf,
  type Cylinder,
  centreOf,
  coaxial,
  DEGREE,
  distinct,
  dot,
  isRevolved,
  isSphere,
  maxBy,
  negate,
  norm,
  normalAngle,
  normalAt,
  parallel,
  RESOLUTION,
  type Revolved,
  reachable,
  reject,
  revolutionAbout,
  type SweepPath,
  subtract,
  TURN,
  toLocal,
  unit,
  uprightAlong,
  type Vec3,
} from "@manyview/geometry";
import type { Boundary, WallEdge } from "./boundary.ts";
import { type Candidate, COST } from "./candidate.ts";
import { extrusionFor } from "./maximal-volumes.ts";
import { extentAlong, type FacePortion } from "./measure.ts";
import { type Projections, pointsInFrontOf } from "./projections.ts";
import type { Sweep } from "./sweep.ts";
import { classified, covered, type Make, samplesOf } from "./swept-candidates.ts";
import { rectangle } from "./tracing.ts";
import type { Wall } from "./walls.ts";

/** The mean of a wall's outward directions is shorter than this if the wall takes up more than about 160°. */
const MAX_MEAN_DIRECTION = 0.7;

/** An angle read from facets is moved to an exact one within this. A narrower sector is no blend. */
const SNAP_ANGLE = DEGREE;

/** A radius that no face gives exactly is rounded outward to one over this, in mm. */
const RADIUS_STEPS = 10;

/** A wall that does not go far round its axis is the corner of something that was not turned. */
function goesRound({ samples }: Wall, { frame }: SweepPath): boolean {
  const ways = samples.map((sample) => toLocal(frame, sample)).map(([x, y]) => unit([x, y, 0]));
  return norm(centreOf(ways)) < MAX_MEAN_DIRECTION;
}

/** The angles between which a corner runs: exactly where it goes on into a straight face. */
function sectorOf(wall: Wall, { frame }: SweepPath, wallEdges: readonly WallEdge[]): [number, number] {
  const bearing = (direction: Vec3): number => Math.atan2(dot(direction, frame.axes[1]), dot(direction, frame.axes[0]));
  const middle = bearing(subtract(centreOf(wall.samples), frame.origin));
  const near = (angle: number): number => middle + normalAngle(angle - middle + TURN / 2) - TURN / 2;
  const corners = wall.outlines
    .flat()
    .filter((corner) => norm(reject(subtract(corner, frame.origin), frame.axes[2])) > 2 * wall.error);
  const angles = corners.map((corner) => near(bearing(subtract(corner, frame.origin))));
  const exactLevels = wallEdges
    .flatMap(({ other }) => [axisOrNormalOf(other.surface)].filter((line) => line !== undefined))
    .filter((line) => !parallel(line, frame.axes[2]))
    .flatMap((line) => [0, 1, 2, 3].map((quarter) => near(bearing(line) + (quarter * TURN) / 4)));
  const snapped = (angle: number): number =>
    exactLevels.find((exactLevel) => Math.abs(exactLevel - angle) < SNAP_ANGLE) ?? angle;
  return [
    snapped(angles.reduce((a, b) => Math.min(a, b), Infinity)),
    snapped(angles.reduce((a, b) => Math.max(a, b), -Infinity)),
  ];
}

/** `known` are the candidates found so far, and `bars` the round faces that a lathe would start from. */
export function* turnedProfiles(
  boundary: Boundary,
  projections: Projections,
  classes: readonly FeatureClass[],
  known: readonly Candidate[],
  bars: readonly Cylinder[],
): Generator<Candidate> {
  const classify = (make: Make): Candidate[] => classified(make, classes);
  const drilled = samplesOf(known.filter(({ cost }) => cost <= COST.incomplete));
  const seeds = boundary.wanted.filter((wall) => isRevolved(wall.surface) && !covered(wall, drilled));
  const tried: Set<Wall>[] = [];
  for (const seed of seeds) {
    const surface = seed.surface as Revolved;
    const path = revolutionAbout(
      uprightAlong(surface.point, surface.axis, extrusionFor(boundary, surface.axis).frame.axes[0]),
    );
    if (!goesRound(seed, path)) {
      const sector = sectorOf(seed, path, boundary.edgesOf(seed));
      const blend = surface.kind === "cone" || (surface.kind === "torus" && !isSphere(surface));
      if (blend && sector[1] - sector[0] > SNAP_ANGLE && sector[1] - sector[0] <= TURN / 2)
        yield* classify(() => ring(boundary, projections, path, [seed], [], undefined, sector));
      continue;
    }
    const round = (wall: Wall): boolean => wall.wanted && path.curveOf(wall.surface) !== undefined;
    const joinedBy = (joins: (wallEdge: WallEdge) => boolean): Set<Wall> =>
      reachable([seed], (wall) =>
        boundary
          .edgesOf(wall)
          .filter((wallEdge) => joins(wallEdge) && round(wallEdge.other))
          .map(({ other }) => other),
      );

    const bar = maxBy(
      bars.filter((each) => coaxial(each, surface)),
      ({ radius }) => radius,
    );
    for (const group of [
      new Set([seed]),
      joinedBy(({ turn }) => turn !== "convex"),
      joinedBy(({ other }) => !!bar || other.surface.kind !== "plane" || isRing(boundary, path, other)),
    ]) {
      if (
        tried.some(
          (other) => other.size === group.size && other.has(seed) && [...group].every((wall) => other.has(wall)),
        )
      )
        continue;
      tried.push(group);
      yield* classify((regionBoundary) => ring(boundary, projections, path, [...group], regionBoundary, bar));
    }
  }
}

function isRing(boundary: Boundary, path: SweepPath, wall: Wall): boolean {
  return boundary.edgesOf(wall).every(({ other }) => path.curveOf(other.surface));
}

/** The maximal volumes within the ring that some walls take up. A flat wall counts only if it is a ring itself. */
function ring(
  boundary: Boundary,
  projections: Projections,
  path: SweepPath,
  walls: readonly Wall[],
  regionBoundary: readonly FacePortion[],
  bar: Cylinder | undefined,
  sector: readonly number[] = [],
): Sweep[] {
  const { origin, axes } = path.frame;
  const isWhole = (wall: Wall): boolean => isRing(boundary, path, wall);
  const portions = [
    ...walls
      .filter((wall) => wall.surface.kind !== "plane" || bar || isWhole(wall))
      .map((wall) => boundary.portionOf(wall)),
    ...regionBoundary,
  ];
  const radii = portions.flatMap(({ outlines }) => outlines.flat().map((corner) => path.flatten(corner)[0]));
  const exactLevels = distinct(
    [
      0,
      ...portions.flatMap(({ surface }) =>
        surface.kind === "cylinder" && path.curveOf(surface) ? [surface.radius] : [],
      ),
      ...portions.flatMap(({ edgeCurves = [] }) =>
        edgeCurves
          .filter(({ point, axis }) => parallel(axis, axes[2]) && path.flatten(point)[0] < RESOLUTION)
          .flatMap(({ radius }) => radius ?? []),
      ),
      ...(bar ? [bar.radius] : []),
    ],
    (a, b) => Math.abs(a - b) < RESOLUTION,
  );
  const snapped = (radius: number, sense: number): number =>
    exactLevels.find((exactLevel) => Math.abs(exactLevel - radius) < 2 * boundary.error) ??
    Math.max(0, (sense * Math.ceil((sense * radius + boundary.error) * RADIUS_STEPS)) / RADIUS_STEPS);
  const pierced = walls.some(
    (wall) => wall.surface.kind === "plane" && isWhole(wall) && boundary.edgesOf(wall).length === 1,
  );
  const [inner, outer] = [
    pierced
      ? 0
      : snapped(
          radii.reduce((a, b) => Math.min(a, b)),
          -1,
        ),

    // A lathe comes from outside the bar.
    bar &&
    walls.some(({ surface, samples }) =>
      samples.some((each) => dot(normalAt(surface, each), reject(subtract(each, origin), axes[2])) > RESOLUTION),
    )
      ? bar.radius
      : snapped(
          radii.reduce((a, b) => Math.max(a, b)),
          1,
        ),
  ];
  const [low, high] = [-extentAlong(portions, negate(axes[2]), origin), extentAlong(portions, axes[2], origin)];
  if (outer - inner < RESOLUTION || high - low < RESOLUTION) return [];
  return projections.maximalVolumes(
    path,
    [rectangle(inner, low, outer, high)],
    walls.flatMap(pointsInFrontOf),
    ...sector,
  );
}
