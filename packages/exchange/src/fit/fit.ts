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

/** The simplest first: it is the one that was meant, where several fit. */
export const SURFACE_TYPES: readonly SurfaceType[] = ["plane", "cylinder", "cone", "sphere", "torus"];

/** A shift, a tilt of the axis, and the sizes. What a form does not have, or does not feel, stays zero. */
const UNKNOWNS = 7;
const MAX_STEPS = 12;
const MAX_POINTS = 64;
const DIFFERENCE_STEP = 1e-7;

/** A guess whose normals are farther off than this is not worth refining. */
const MIN_NORMAL_COSINE = Math.cos(20 * DEGREE);

/** At most `most` of some items, spread over them all. */
export const subsample = <T>(items: readonly T[], most: number): readonly T[] =>
  items.length <= most
    ? items
    : Array.from({ length: most }, (_, i) => item(items, Math.floor(((i * 0.6180339887) % 1) * items.length)));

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

/** Gauss and Newton's method, on the points alone: the normals of a mesh are only roughly those of its surface. */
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
      stalls > 0 && step > (start.kind === "torus" ? 3 : 1) && cost > points.length * (5 * tolerance) ** 2;
    if (stalls > 1 || isHopeless || !(cost > 1e-24)) break;
    const perturbations = Array.from({ length: UNKNOWNS }, (_, i) =>
      perturbed(surface, [...Array(i).fill(0), DIFFERENCE_STEP]),
    );
    const slopes = points.map((point, i) =>
      perturbations.map((each) => (item(errors, i) - signedDistance(each, point)) / DIFFERENCE_STEP),
    );
    surface = perturbed(surface, leastSquares(slopes, errors, 1e-9));
  }
  return best;
}

function isPlausible(surface: AnalyticSurface): boolean {
  if (surface.kind === "plane") return true;
  if (surface.kind === "cone") return surface.halfAngle > 0.1 * DEGREE && surface.halfAngle < 89.9 * DEGREE;
  const radius = surface.kind === "cylinder" ? surface.radius : surface.minorRadius;
  return radius > RESOLUTION && radius < MAX_COORDINATE && surface.radius >= 0 && surface.radius < MAX_COORDINATE;
}

/** The surface, facing as the normals do. They count by their length. */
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

/** The surface of one form that has every point within `tolerance`, if there is one. */
export function fit(type: SurfaceType, samples: Samples, tolerance: number): AnalyticSurface | undefined {
  const estimate = ESTIMATORS[type](samples);
  const agrees = ({ at, normal }: Samples["normals"][number]): boolean =>
    Math.abs(dot(normalAt(estimate, at), normal)) > MIN_NORMAL_COSINE;
  if (samples.normals.filter(agrees).length < 0.9 * samples.normals.length) return undefined;
  const surface = estimate.kind === "plane" ? estimate : refined(estimate, samples.points, tolerance);
  if (!(isPlausible(surface) && maxDeviation(surface, samples.points) <= tolerance)) return undefined;
  return orientedByNormals(surface, samples.normals);
}
