// Fits a curved surface to a few flats, and grows it over all that lie on it.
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

/** Where a curve may grow. */
export interface GrowthContext {
  neighbours(facet: Facet): Facet[];
  /** How far a point may be off its surface. */
  readonly tolerance: number;
}

/** Facets farther than this from their surface, in mm, are believed only in numbers. */
const FINE_SAG = 0.15;
const MANY_FACETS = 5;
const MIN_NORMAL_CHANGE = 10 * DEGREE;

const cornersIn = (facets: readonly Facet[]): Vec3[] => [...new Set(facets.flatMap(({ corners }) => corners))];

/** A mesh that was cut as a mesh has corners in the midst of facets. Those that two facets share are on the surface. */
function sharedCornersIn(facets: readonly Facet[]): Vec3[] {
  const corners = facets.flatMap((facet) => facet.corners);
  return [...groupBy(corners, (corner) => corner)].flatMap(([corner, { length }]) => (length > 1 ? [corner] : []));
}

const angleBetween = (a: Vec3, b: Vec3): number => Math.acos(Math.max(-1, Math.min(1, dot(a, b))));

/** The most that the surface turns from a flat's normal at its corners. A cone's apex has no normal. */
export function normalDeviation(surface: Revolved, { corners, normal }: Facet): number {
  const awayFromApex = corners.filter((at) => surface.kind !== "cone" || distance(at, surface.point) > 10 * RESOLUTION);
  const normals = awayFromApex.map((at) => normalAt(surface, at)).filter((each) => norm(each) > 0.999);
  return normals.reduce((most, each) => Math.max(most, angleBetween(each, normal)), 0);
}

/** A shallow pyramid has no sharp edges, so on a cone it is the turn about the axis that counts. */
function maxNormalDeviationOn(surface: Revolved): number {
  if (surface.kind === "torus") return SHARP_ANGLE;
  return (SHARP_ANGLE / 2) * (surface.kind === "cone" ? Math.cos(surface.halfAngle) : 1);
}

/** Whether a flat runs along a cylinder's or a cone's straight lines, and inside it. */
function isChord(surface: Revolved, { corners, normal, at }: Facet, tolerance: number): boolean {
  if (surface.kind === "torus") return false;
  const ruling = surface.kind === "cone" ? unit(subtract(at, surface.point)) : surface.axis;
  const outward = surface.convex ? 1 : -1;
  return (
    Math.abs(dot(ruling, normal)) < 0.1 * DEGREE &&
    corners.every((corner) => outward * signedDistance(surface, corner) <= tolerance)
  );
}

/** The flats on a curve's surface that hang together with its first. */
function facetsOnSurface({ surface, facets }: CurvedRegion, { neighbours, tolerance }: GrowthContext): Facet[] {
  // A flat milled on a shaft has its corners on the shaft too, but is much wider than a facet.
  const deviations = facets.map((facet) => normalDeviation(surface, facet)).sort((a, b) => a - b);
  const usual = item(deviations, Math.floor(0.8 * (deviations.length - 1)));
  const most = Math.min(3 * usual, maxNormalDeviationOn(surface));
  const liesOn = (facet: Facet): boolean => {
    // The disc within a rounded edge has all its corners on the torus.
    if (surface.kind === "torus" && Math.abs(signedDistance(surface, facet.at)) > FINE_SAG) return false;
    if (maxDeviation(surface, facet.corners) <= tolerance) return normalDeviation(surface, facet) < most;
    return isChord(surface, facet, tolerance) && normalDeviation(surface, facet) < Math.min(most, 1.1 * usual);
  };
  const judged = new Set<Facet>();
  const isNew = (facet: Facet): boolean => !judged.has(facet) && judged.add(facet) && liesOn(facet);
  return [...reachable(facets.slice(0, 1).filter(isNew), (facet) => neighbours(facet).filter(isNew))];
}

/** Any few planes have their corners on some surface. A true one has facets to spare, and turns. */
function isCredible({ surface, facets, fitPoints }: CurvedRegion, tolerance: number): boolean {
  if (!(maxDeviation(surface, fitPoints) <= 2 * tolerance)) return false;
  if (facets.every(({ normal }) => angleBetween(normal, item(facets, 0).normal) < MIN_NORMAL_CHANGE)) return false;
  // A plane and the first facet of a round on each side of it lie on a cylinder, but are nothing alike.
  const [largest = 0, next = 0] = facets.map(({ area }) => area).sort((a, b) => b - a);
  if (next < largest / 3) return false;
  const isFine = facets.every(({ at }) => Math.abs(signedDistance(surface, at)) < FINE_SAG);
  if (surface.kind !== "torus") return fitPoints.length > 7 && (isFine || facets.length >= MANY_FACETS);
  if (facets.length < 8) return false;
  // Two circles about one axis always lie on a sphere, and three on a torus.
  if (isSphere(surface)) return !fit("cone", { points: fitPoints, normals: facets }, tolerance);
  return new Set(facets.map(({ normal }) => Math.round(angleBetween(normal, surface.axis) / DEGREE))).size > 2;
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
  // A surface is sure only near the flats that gave it, so it is fitted anew as long as it spreads.
  for (let size = 0; region.facets.length > size; ) {
    size = region.facets.length;
    const [{ surface }, facets] = [region, facetsOnSurface(region, context)];
    const points = usesSharedCorners(facets) ? sharedCornersIn(facets) : cornersIn(facets);
    const fitPoints = points.filter((at) => Math.abs(signedDistance(surface, at)) <= tolerance);
    if (facets.length < 3 || fitPoints.length < 5) return undefined;
    region = { surface: refined(surface, fitPoints, tolerance), facets, fitPoints };
  }
  return isCredible(region, tolerance) ? region : undefined;
}
