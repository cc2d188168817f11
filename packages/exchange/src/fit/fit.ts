// Fits a plane, cylinder, cone, sphere or torus to samples of a surface.
import {
  add,
  along,
  areaVector,
  centreOf,
  DEGREE,
  dot,
  flip,
  frameOf,
  item,
  MAX_COORDINATE,
  norm,
  normalAt,
  RESOLUTION,
  type Revolved,
  signedDistance,
  sum,
  type Triangle,
  unit,
  type Vec3,
} from "@manyview/geometry";
import { type AnalyticSurface, positionsOf } from "../boundary/boundary.ts";
import { ESTIMATORS, type Samples, type SurfaceType } from "./estimate.ts";
import { leastSquares } from "./linear-algebra.ts";

/** The simplest comes first. If several types fit, the simplest is the intended one. */
export const SURFACE_TYPES: readonly SurfaceType[] = ["plane", "cylinder", "cone", "sphere", "torus"];

/** Three for a shift, two for a tilt of the axis, and two for sizes. Those that do not affect a surface stay zero. */
const UNKNOWNS = 7;
const MAX_STEPS = 12;
/** Refining uses a sample of this many points, for speed. The result is then checked against all of them. */
const MAX_POINTS = 64;
/** The step for derivatives by finite differences. */
const DIFFERENCE_STEP = 1e-7;
/** Keeps the equations solvable when an unknown has no effect, like a shift along a cylinder's axis. */
const DAMPING = 1e-9;
/** A smaller sum of squared errors, in mm², is only floating-point rounding. */
const EXACT_COST = 1e-24;
/** Refining gives up if it stalls while the mean error is still this many times the tolerance. */
const HOPELESS_ERROR_RATIO = 5;
/** It never gives up within these first steps. A torus starts from a rougher estimate, so it gets more. */
const [GRACE_STEPS, TORUS_GRACE_STEPS] = [1, 3];
/** A cone with a half angle outside this range is really a cylinder or a plane. */
const [MIN_HALF_ANGLE, MAX_HALF_ANGLE] = [0.1 * DEGREE, 89.9 * DEGREE];
/** Multiples of the golden ratio spread evenly, and do not fall into step with a mesh's regular order. */
const GOLDEN_RATIO = 0.6180339887;

/** An estimate is refined only if this fraction of the samples' normals is within 20° of its own. */
const MIN_AGREEING_FRACTION = 0.9;
const MIN_NORMAL_COSINE = Math.cos(20 * DEGREE);

/** At most `most` of some items, spread over them all. */
export const subsample = <T>(items: readonly T[], most: number): readonly T[] =>
  items.length <= most
    ? items
    : Array.from({ length: most }, (_, i) => item(items, Math.floor(((i * GOLDEN_RATIO) % 1) * items.length)));

export const maxDeviation = (surface: AnalyticSurface, points: readonly Vec3[]): number =>
  points.reduce((most, point) => Math.max(most, Math.abs(signedDistance(surface, point))), 0);

function perturbed(surface: Revolved, by: readonly number[]): Revolved {
  const [x = 0, y = 0, z = 0, tiltX = 0, tiltY = 0, size = 0, ring = 0] = by;
  const point = add(surface.point, [x, y, z]);
  const { axes } = frameOf(point, surface.axis);
  const axis = unit(along(along(surface.axis, axes[0], tiltX), axes[1], tiltY));
  if (surface.kind === "cylinder") return { ...surface, point, axis, radius: surface.radius + size };
  if (surface.kind === "cone") return { ...surface, point, axis, halfAngle: surface.halfAngle + size };
  const radius = surface.radius === 0 ? 0 : surface.radius + ring;
  return { ...surface, point, axis, radius, minorRadius: surface.minorRadius + size };
}

/** Gauss-Newton iteration. It uses only the points, because a mesh's normals only approximate those of its surface. */
export function refined(start: Revolved, all: readonly Vec3[], tolerance: number): Revolved {
  const points = subsample(all, MAX_POINTS);
  const errorsOf = (surface: Revolved): number[] => points.map((point) => signedDistance(surface, point));
  const costOf = (errors: readonly number[]): number => sum(errors, (error) => error ** 2);
  let [best, surface, least] = [start, start, Infinity];
  for (let step = 0, stalls = 0; step < MAX_STEPS; step++) {
    const errors = errorsOf(surface);
    const cost = costOf(errors);
    stalls = cost < least / 2 ? 0 : stalls + 1;
    if (cost < least) [best, least] = [surface, cost];
    const isHopeless =
      stalls > 0 &&
      step > (start.kind === "torus" ? TORUS_GRACE_STEPS : GRACE_STEPS) &&
      cost > points.length * (HOPELESS_ERROR_RATIO * tolerance) ** 2;
    if (stalls > 1 || isHopeless || !(cost > EXACT_COST)) break;
    const perturbations = Array.from({ length: UNKNOWNS }, (_, i) =>
      perturbed(surface, [...Array(i).fill(0), DIFFERENCE_STEP]),
    );
    const slopes = points.map((point, i) =>
      perturbations.map((each) => (item(errors, i) - signedDistance(each, point)) / DIFFERENCE_STEP),
    );
    surface = perturbed(surface, leastSquares(slopes, errors, DAMPING));
  }
  return best;
}

function isPlausible(surface: AnalyticSurface): boolean {
  if (surface.kind === "plane") return true;
  if (surface.kind === "cone") return surface.halfAngle > MIN_HALF_ANGLE && surface.halfAngle < MAX_HALF_ANGLE;
  const radius = surface.kind === "cylinder" ? surface.radius : surface.minorRadius;
  return radius > RESOLUTION && radius < MAX_COORDINATE && surface.radius >= 0 && surface.radius < MAX_COORDINATE;
}

/** The surface, flipped if necessary to agree with the normals. Longer normals count more. */
export function orientedByNormals(surface: AnalyticSurface, normals: Samples["normals"]): AnalyticSurface {
  return sum(normals, ({ at, normal }) => dot(normalAt(surface, at), normal)) < 0 ? flip(surface) : surface;
}

/** The normals of some triangles, each as long as its triangle's area. */
export function areaWeightedNormals(points: readonly Vec3[], triangles: readonly Triangle[]): Samples["normals"] {
  return triangles
    .map((triangle) => positionsOf(points, triangle))
    .map((corners) => ({ at: centreOf(corners), normal: areaVector(corners) }))
    .filter(({ normal }) => norm(normal) > 0);
}

/** The surface of the given type that has every point within `tolerance`, if there is one. */
export function fit(type: SurfaceType, samples: Samples, tolerance: number): AnalyticSurface | undefined {
  const estimate = ESTIMATORS[type](samples);
  const agrees = ({ at, normal }: Samples["normals"][number]): boolean =>
    Math.abs(dot(normalAt(estimate, at), normal)) > MIN_NORMAL_COSINE;
  if (samples.normals.filter(agrees).length < MIN_AGREEING_FRACTION * samples.normals.length) return undefined;
  const surface = estimate.kind === "plane" ? estimate : refined(estimate, samples.points, tolerance);
  if (!(isPlausible(surface) && maxDeviation(surface, samples.points) <= tolerance)) return undefined;
  return orientedByNormals(surface, samples.normals);
}
