// Region growing: fits a curved surface to a few facets, and extends the region over all connected facets on that
// surface.
import {
  DEGREE,
  distance,
  dot,
  groupBy,
  isRevolved,
  isSphere,
  item,
  norm,
  normalAt,
  RESOLUTION,
  type Revolved,
  reachable,
  signedDistance,
  subtract,
  unit,
  type Vec3,
} from "@manyview/geometry";
import type { AnalyticSurface } from "../boundary/boundary.ts";
import type { SurfaceType } from "../fit/estimate.ts";
import { fit, maxDeviation, refined } from "../fit/fit.ts";
import { type Facet, SHARP_ANGLE } from "./facets.ts";

export interface CurvedRegion {
  readonly surface: Revolved;
  readonly facets: readonly Facet[];
  /** The points that the surface was fitted to. */
  readonly fitPoints: readonly Vec3[];
}

/** Where a region may grow. */
export interface GrowthContext {
  neighbours(facet: Facet): Facet[];
  /** How far a point may be off its surface. */
  readonly tolerance: number;
}

/** In mm. If facets are farther than this from their surface, the region needs `MANY_FACETS` to be accepted. */
const FINE_SAG = 0.15;
const MANY_FACETS = 5;
/** A region whose normals vary less than this is too flat to determine a curved surface. */
const MIN_NORMAL_CHANGE = 10 * DEGREE;

/** Fewer facets or points than these do not determine even a cylinder. */
export const MIN_FACETS = 3;
const MIN_FIT_POINTS = 5;

/** A finished region needs more evidence than its surface has unknowns, or the fit would prove nothing. */
const [MIN_CREDIBLE_POINTS, MIN_TORUS_FACETS, MIN_TORUS_ROWS] = [8, 8, 3];

/** Refining moves the surface, so points that were within the tolerance may then be this many times as far. */
export const REFIT_TOLERANCE_FACTOR = 2;

/** The largest facet of a curved face has at most this many times the area of the second largest. */
const MAX_AREA_RATIO = 3;

/** A corner this near a cone's apex has no reliable normal. */
const APEX_RADIUS = 10 * RESOLUTION;

/** Where a surface has no normal, `normalAt` returns a vector that is shorter than this. */
const MIN_NORMAL_LENGTH = 0.999;

/** A facet contains a ruling if it is parallel to it within this angle. */
const RULING_TOLERANCE = 0.1 * DEGREE;

/** The usual normal deviation of a region is this quantile of its facets', so that a few odd ones do not count. */
const USUAL_QUANTILE = 0.8;

/** How many times the usual deviation a new facet may have: in general, and if it has corners off the surface. */
const [MAX_DEVIATION_RATIO, MAX_CHORD_DEVIATION_RATIO] = [3, 1.1];

const cornersIn = (facets: readonly Facet[]): Vec3[] => [...new Set(facets.flatMap(({ corners }) => corners))];

/**
 * The corners that two facets share, which are on the surface. After a mesh Boolean, other corners may lie inside the
 * surface.
 */
function sharedCornersIn(facets: readonly Facet[]): Vec3[] {
  const corners = facets.flatMap((facet) => facet.corners);
  return [...groupBy(corners, (corner) => corner)].flatMap(([corner, { length }]) => (length > 1 ? [corner] : []));
}

const angleBetween = (a: Vec3, b: Vec3): number => Math.acos(Math.max(-1, Math.min(1, dot(a, b))));

/** The largest angle between a facet's normal and the surface's normals at the facet's corners. */
export function normalDeviation(surface: Revolved, { corners, normal }: Facet): number {
  const awayFromApex = corners.filter((at) => surface.kind !== "cone" || distance(at, surface.point) > APEX_RADIUS);
  const normals = awayFromApex.map((at) => normalAt(surface, at)).filter((each) => norm(each) > MIN_NORMAL_LENGTH);
  return normals.reduce((most, each) => Math.max(most, angleBetween(each, normal)), 0);
}

/** A shallow pyramid has no sharp edges, so on a cone the limit applies to the angle about the axis. */
function maxNormalDeviationOn(surface: Revolved): number {
  if (surface.kind === "torus") return SHARP_ANGLE;
  return (SHARP_ANGLE / 2) * (surface.kind === "cone" ? Math.cos(surface.halfAngle) : 1);
}

/** Whether a facet is a chord of a cylinder or a cone: parallel to its rulings, and inside it. */
function isChord(surface: Revolved, { corners, normal, at }: Facet, tolerance: number): boolean {
  if (surface.kind === "torus") return false;
  const ruling = surface.kind === "cone" ? unit(subtract(at, surface.point)) : surface.axis;
  const outward = surface.convex ? 1 : -1;
  return (
    Math.abs(dot(ruling, normal)) < RULING_TOLERANCE &&
    corners.every((corner) => outward * signedDistance(surface, corner) <= tolerance)
  );
}

/** The facets that lie on a region's surface and are connected to its first facet. */
function facetsOnSurface({ surface, facets }: CurvedRegion, { neighbours, tolerance }: GrowthContext): Facet[] {
  // A flat that is milled on a shaft also has its corners on the cylinder, but it is much wider than the other facets.
  const deviations = facets.map((facet) => normalDeviation(surface, facet)).sort((a, b) => a - b);
  const usual = item(deviations, Math.floor(USUAL_QUANTILE * (deviations.length - 1)));
  const most = Math.min(MAX_DEVIATION_RATIO * usual, maxNormalDeviationOn(surface));
  const liesOn = (facet: Facet): boolean => {
    // A flat disc inside a filleted edge has all its corners on the torus, but its centre is far from it.
    if (surface.kind === "torus" && Math.abs(signedDistance(surface, facet.at)) > FINE_SAG) return false;
    if (maxDeviation(surface, facet.corners) <= tolerance) return normalDeviation(surface, facet) < most;
    return (
      isChord(surface, facet, tolerance) &&
      normalDeviation(surface, facet) < Math.min(most, MAX_CHORD_DEVIATION_RATIO * usual)
    );
  };
  const judged = new Set<Facet>();
  const isNew = (facet: Facet): boolean => !judged.has(facet) && judged.add(facet) && liesOn(facet);
  return [...reachable(facets.slice(0, 1).filter(isNew), (facet) => neighbours(facet).filter(isNew))];
}

/**
 * The corners of any few facets lie on some surface. A real curved face has more facets than that needs, and its
 * normals vary.
 */
function isCredible({ surface, facets, fitPoints }: CurvedRegion, tolerance: number): boolean {
  if (!(maxDeviation(surface, fitPoints) <= REFIT_TOLERANCE_FACTOR * tolerance)) return false;
  if (facets.every(({ normal }) => angleBetween(normal, item(facets, 0).normal) < MIN_NORMAL_CHANGE)) return false;
  // A plane and the first facet of a fillet on each side of it lie on a cylinder, but their areas are very different.
  const areas = facets.map(({ area }) => area).sort((a, b) => b - a);
  if (item(areas, 1) < item(areas, 0) / MAX_AREA_RATIO) return false;
  const isFine = facets.every(({ at }) => Math.abs(signedDistance(surface, at)) < FINE_SAG);
  if (surface.kind !== "torus")
    return fitPoints.length >= MIN_CREDIBLE_POINTS && (isFine || facets.length >= MANY_FACETS);
  if (facets.length < MIN_TORUS_FACETS) return false;
  // Two circles about one axis always lie on a sphere, and three on a torus.
  if (isSphere(surface)) return !fit("cone", { points: fitPoints, normals: facets }, tolerance);
  return (
    new Set(facets.map(({ normal }) => Math.round(angleBetween(normal, surface.axis) / DEGREE))).size >= MIN_TORUS_ROWS
  );
}

export function growRegion(
  type: SurfaceType,
  seeds: readonly Facet[],
  context: GrowthContext,
): CurvedRegion | undefined {
  const { tolerance } = context;
  const through = (points: Vec3[]): AnalyticSurface | undefined => fit(type, { points, normals: seeds }, tolerance);
  const usesSharedCorners = ({ length }: readonly Facet[]): boolean =>
    (type === "cylinder" || type === "cone") && length > MANY_FACETS;
  const first = through(cornersIn(seeds)) ?? (usesSharedCorners(seeds) ? through(sharedCornersIn(seeds)) : undefined);
  if (!first || !isRevolved(first)) return undefined;

  let region: CurvedRegion = { surface: first, facets: seeds, fitPoints: [] };
  // A surface is accurate only near the facets that it was fitted to, so fit it again as long as the region grows.
  for (let size = 0; region.facets.length > size; ) {
    size = region.facets.length;
    const [{ surface }, facets] = [region, facetsOnSurface(region, context)];
    const points = usesSharedCorners(facets) ? sharedCornersIn(facets) : cornersIn(facets);
    const fitPoints = points.filter((at) => Math.abs(signedDistance(surface, at)) <= tolerance);
    if (facets.length < MIN_FACETS || fitPoints.length < MIN_FIT_POINTS) return undefined;
    region = { surface: refined(surface, fitPoints, tolerance), facets, fitPoints };
  }
  return isCredible(region, tolerance) ? region : undefined;
}
