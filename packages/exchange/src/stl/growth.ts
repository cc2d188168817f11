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
import type { Analytic } from "../boundary/boundary.ts";
import { fit, misfitOf, refined } from "../fit/fit.ts";
import type { Form } from "../fit/guess.ts";
import { type Flat, SHARP } from "./flats.ts";

export interface Curve {
  readonly surface: Revolved;
  readonly flats: readonly Flat[];
  /** The points that the surface was fitted to. */
  readonly anchors: readonly Vec3[];
}

/** Where a curve may grow. */
export interface Ground {
  neighbours(flat: Flat): Flat[];
  /** How far a point may be off its surface. */
  readonly tolerance: number;
}

/** Facets farther than this from their surface, in mm, are believed only in numbers. */
const FINE_SAG = 0.15;
const MANY_FACETS = 5;
const LEAST_TURN = 10 * DEGREE;

const cornersIn = (flats: readonly Flat[]): Vec3[] => [...new Set(flats.flatMap(({ corners }) => corners))];

/** A mesh that was cut as a mesh has corners in the midst of facets. Those that two facets share are on the surface. */
function creasesIn(flats: readonly Flat[]): Vec3[] {
  const corners = flats.flatMap((flat) => flat.corners);
  return [...groupBy(corners, (corner) => corner)].flatMap(([corner, { length }]) => (length > 1 ? [corner] : []));
}

const angleBetween = (a: Vec3, b: Vec3): number => Math.acos(Math.max(-1, Math.min(1, dot(a, b))));

/** The most that the surface turns from a flat's normal at its corners. A cone's apex has no normal. */
export function leanOf(surface: Revolved, { corners, normal }: Flat): number {
  const sound = corners.filter((at) => surface.kind !== "cone" || distance(at, surface.point) > 10 * RESOLUTION);
  const normals = sound.map((at) => normalAt(surface, at)).filter((each) => norm(each) > 0.999);
  return normals.reduce((most, each) => Math.max(most, angleBetween(each, normal)), 0);
}

/** A shallow pyramid has no sharp edges, so on a cone it is the turn about the axis that counts. */
function mostLeanOn(surface: Revolved): number {
  if (surface.kind === "torus") return SHARP;
  return (SHARP / 2) * (surface.kind === "cone" ? Math.cos(surface.halfAngle) : 1);
}

/** Whether a flat runs along a cylinder's or a cone's straight lines, and inside it. */
function isChord(surface: Revolved, { corners, normal, at }: Flat, tolerance: number): boolean {
  if (surface.kind === "torus") return false;
  const ruling = surface.kind === "cone" ? unit(subtract(at, surface.point)) : surface.axis;
  const outward = surface.convex ? 1 : -1;
  return (
    Math.abs(dot(ruling, normal)) < 0.1 * DEGREE &&
    corners.every((corner) => outward * signedDistance(surface, corner) <= tolerance)
  );
}

/** The flats on a curve's surface that hang together with its first. */
function spread({ surface, flats }: Curve, { neighbours, tolerance }: Ground): Flat[] {
  // A flat milled on a shaft has its corners on the shaft too, but is much wider than a facet.
  const leans = flats.map((flat) => leanOf(surface, flat)).sort((a, b) => a - b);
  const usual = item(leans, Math.floor(0.8 * (leans.length - 1)));
  const most = Math.min(3 * usual, mostLeanOn(surface));
  const liesOn = (flat: Flat): boolean => {
    // The disc within a rounded edge has all its corners on the torus.
    if (surface.kind === "torus" && Math.abs(signedDistance(surface, flat.at)) > FINE_SAG) return false;
    if (misfitOf(surface, flat.corners) <= tolerance) return leanOf(surface, flat) < most;
    return isChord(surface, flat, tolerance) && leanOf(surface, flat) < Math.min(most, 1.1 * usual);
  };
  const judged = new Set<Flat>();
  const isNew = (flat: Flat): boolean => !judged.has(flat) && judged.add(flat) && liesOn(flat);
  return [...reachable(flats.slice(0, 1).filter(isNew), (flat) => neighbours(flat).filter(isNew))];
}

/** Any few planes have their corners on some surface. A true one has facets to spare, and turns. */
function isCredible({ surface, flats, anchors }: Curve, tolerance: number): boolean {
  if (!(misfitOf(surface, anchors) <= 2 * tolerance)) return false;
  if (flats.every(({ normal }) => angleBetween(normal, item(flats, 0).normal) < LEAST_TURN)) return false;
  // A plane and the first facet of a round on each side of it lie on a cylinder, but are nothing alike.
  const [largest = 0, next = 0] = flats.map(({ area }) => area).sort((a, b) => b - a);
  if (next < largest / 3) return false;
  const isFine = flats.every(({ at }) => Math.abs(signedDistance(surface, at)) < FINE_SAG);
  if (surface.kind !== "torus") return anchors.length > 7 && (isFine || flats.length >= MANY_FACETS);
  if (flats.length < 8) return false;
  // Two circles about one axis always lie on a sphere, and three on a torus.
  if (isSphere(surface)) return !fit("cone", { points: anchors, normals: flats }, tolerance);
  return new Set(flats.map(({ normal }) => Math.round(angleBetween(normal, surface.axis) / DEGREE))).size > 2;
}

export function grown(form: Form, seeds: readonly Flat[], ground: Ground): Curve | undefined {
  const { tolerance } = ground;
  const through = (points: Vec3[]): Analytic | undefined => fit(form, { points, normals: seeds }, tolerance);
  const hasCreases = ({ length }: readonly Flat[]): boolean =>
    (form === "cylinder" || form === "cone") && length > MANY_FACETS;
  const first = through(cornersIn(seeds)) ?? (hasCreases(seeds) ? through(creasesIn(seeds)) : undefined);
  if (!first || !isRevolved(first)) return undefined;

  let curve: Curve = { surface: first, flats: seeds, anchors: [] };
  // A surface is sure only near the flats that gave it, so it is fitted anew as long as it spreads.
  for (let size = 0; curve.flats.length > size; ) {
    size = curve.flats.length;
    const [{ surface }, flats] = [curve, spread(curve, ground)];
    const points = hasCreases(flats) ? creasesIn(flats) : cornersIn(flats);
    const anchors = points.filter((at) => Math.abs(signedDistance(surface, at)) <= tolerance);
    if (flats.length < 3 || anchors.length < 5) return undefined;
    curve = { surface: refined(surface, anchors, tolerance), flats, anchors };
  }
  return isCredible(curve, tolerance) ? curve : undefined;
}
