// The least distance between faces: found on their facets, and then measured on their true surfaces.

import { type Bounds, boundsOf, boundsOverlap } from "./bounds.ts";
import { item, maxBy } from "./lists.ts";
import { areaVector, centreOf, distanceTo, edgesOf, type Polygon } from "./polygon.ts";
import { normalAt, projectOnto, type Surface } from "./surface.ts";
import { CHORD_TOLERANCE, FLOAT_ERROR, RESOLUTION } from "./tolerances.ts";
import { along, between, distance, dot, norm, reject, subtract, unit, type Vec3 } from "./vector.ts";

/** Some of a face, with its polygons wound either way. */
export interface FacetedFace {
  readonly surface: Surface;
  readonly outlines: readonly Polygon[];
}

export interface ClosestPoints<A, B> {
  readonly distance: number;
  readonly from: A;
  readonly to: B;
  readonly points: readonly [Vec3, Vec3];
}

/** A doubly curved face has a chord error in both directions, so a point of it may lie this far from its facets. */
const FACET_ERROR = 3 * CHORD_TOLERANCE;
/** Projecting back and forth converges slowly between nearly parallel surfaces. */
const REFINING_STEPS = 200;
/** Facets are compared only if they could be nearer by this much, which skips the many ties between parallel faces. */
const MIN_IMPROVEMENT = 1e-6;

const clamped = (share: number): number => (share > 0 ? Math.min(share, 1) : 0);

function betweenSegments([a, b]: [Vec3, Vec3], [c, d]: [Vec3, Vec3]): [Vec3, Vec3] {
  const [u, v, w] = [subtract(b, a), subtract(d, c), subtract(a, c)];
  const [uu, uv, vv, uw, vw] = [dot(u, u), dot(u, v), dot(v, v), dot(u, w), dot(v, w)];
  const t = clamped((uv * clamped((uv * vw - vv * uw) / (uu * vv - uv * uv)) + vw) / vv);
  return [between(a, b, clamped((uv * t - uw) / uu)), between(c, d, t)];
}

/** The nearest points of two convex polygons that do not pierce each other. */
function betweenPolygons(a: Polygon, b: Polygon): [Vec3, Vec3] {
  const projections = (corners: Polygon, on: Polygon): [Vec3, Vec3][] => {
    const normal = unit(areaVector(on));
    return corners
      .map((corner): [Vec3, Vec3] => [corner, along(corner, normal, dot(subtract(item(on, 0), corner), normal))])
      .filter(([, projection]) => distanceTo(on, projection) < FLOAT_ERROR);
  };
  const pairs = [
    ...edgesOf(a).flatMap((edge) => edgesOf(b).map((other) => betweenSegments(edge, other))),
    ...projections(a, b),
    ...projections(b, a).map(([corner, projection]): [Vec3, Vec3] => [projection, corner]),
  ];
  return maxBy(pairs, (pair) => -distance(...pair)) ?? item(pairs, 0);
}

/** Projects back and forth between two surfaces. The result is kept only if it lies on both faces. */
function refined(a: FacetedFace, b: FacetedFace, [p, q]: readonly [Vec3, Vec3]): [Vec3, Vec3] {
  const start: [Vec3, Vec3] = [projectOnto(a.surface, p), projectOnto(b.surface, q)];
  if (a.surface.kind === "free" || b.surface.kind === "free") return start;
  let [from, to] = start;
  for (let step = 0; step < REFINING_STEPS; step++) {
    const last = to;
    from = projectOnto(a.surface, to);
    to = projectOnto(b.surface, from);
    if (distance(last, to) < FLOAT_ERROR / REFINING_STEPS) break;
  }
  // Facets are off by no more than their error. A greater gain means that the points have moved to another place.
  const gain = distance(...start) - distance(from, to);
  return liesOn(a, from) && liesOn(b, to) && gain > 0 && gain < 2 * FACET_ERROR ? [from, to] : start;
}

export interface OrientedPoint {
  readonly point: Vec3;
  readonly normal: Vec3;
}

interface Indexed extends OrientedPoint {
  readonly polygon: Polygon;
  readonly bounds: Bounds;
  /** The direction of its longest edge. */
  readonly length: Vec3;
}

const boundsCache = new WeakMap<readonly Polygon[], Bounds>();

/** Remembered, since a face is asked about by all its neighbours. */
export function boundsOfOutlines(outlines: readonly Polygon[]): Bounds {
  const known = boundsCache.get(outlines) ?? boundsOf(outlines.flat());
  boundsCache.set(outlines, known);
  return known;
}

const indexed = ({ surface, outlines }: FacetedFace, within: Bounds, margin: number): Indexed[] =>
  outlines.flatMap((polygon) => {
    const bounds = boundsOf(polygon);
    if (!boundsOverlap(bounds, within, margin)) return [];
    const point = centreOf(polygon);
    const [from, to] = maxBy(edgesOf(polygon), (edge) => distance(...edge)) ?? [point, point];
    return [{ polygon, bounds, length: unit(subtract(to, from)), point, normal: normalAt(surface, point) }];
  });

/** The gap between two polygons along a direction. They are at least that far apart. */
function gapAlong(direction: Vec3, a: Polygon, b: Polygon): number {
  let [lowA, highA, lowB, highB] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const corner of a) {
    const level = dot(corner, direction);
    if (level < lowA) lowA = level;
    if (level > highA) highA = level;
  }
  for (const corner of b) {
    const level = dot(corner, direction);
    if (level < lowB) lowB = level;
    if (level > highB) highB = level;
  }
  return Math.max(lowB - highA, lowA - highB) / norm(direction);
}

/** A quick test that spares most pairs the exact one. Boxes are too loose for that where a part is tilted. */
function areApart(a: Indexed, b: Indexed, by: number): boolean {
  const apartAlong = (direction: Vec3): boolean => gapAlong(direction, a.polygon, b.polygon) > by;
  const way = subtract(b.point, a.point);
  if (apartAlong(a.normal) || apartAlong(b.normal) || apartAlong(way)) return true;
  // Long facets lie side by side, and are apart square to their length.
  return [a, b].some(({ length }) => apartAlong(reject(way, length)));
}

/** Where two faces come nearest, if that is within `limit`. Only the facets that `counts` accepts are compared. */
export function closestPoints<A extends FacetedFace, B extends FacetedFace>(
  from: A,
  to: B,
  limit: number,
  counts: (a: OrientedPoint, b: OrientedPoint) => boolean = () => true,
): ClosestPoints<A, B> | undefined {
  const [own, other] = [boundsOfOutlines(from.outlines), boundsOfOutlines(to.outlines)];
  let least = limit + FACET_ERROR;
  if (!boundsOverlap(own, other, least)) return undefined;
  let best: [Vec3, Vec3] | undefined;
  const others = indexed(to, own, least);
  for (const a of others.length > 0 ? indexed(from, other, least) : [])
    for (const b of others) {
      if (!boundsOverlap(a.bounds, b.bounds, least - MIN_IMPROVEMENT) || !counts(a, b)) continue;
      if (areApart(a, b, least - MIN_IMPROVEMENT)) continue;
      const pair = betweenPolygons(a.polygon, b.polygon);
      if (distance(...pair) < least) [best, least] = [pair, distance(...pair)];
    }
  const points = best && refined(from, to, best);
  return points && distance(...points) < limit ? { distance: distance(...points), from, to, points } : undefined;
}

/** A point that two faces share, if there is one. Faces that meet share the edges of their facets. */
export function meetingPoint(a: FacetedFace, b: FacetedFace): Vec3 | undefined {
  if (!boundsOverlap(boundsOfOutlines(a.outlines), boundsOfOutlines(b.outlines), RESOLUTION)) return undefined;
  const others = indexed(b, boundsOfOutlines(a.outlines), RESOLUTION);
  for (const own of indexed(a, boundsOfOutlines(b.outlines), RESOLUTION))
    for (const other of others) {
      const pair =
        boundsOverlap(own.bounds, other.bounds, RESOLUTION) &&
        !areApart(own, other, RESOLUTION) &&
        betweenPolygons(own.polygon, other.polygon);
      if (pair && distance(...pair) < RESOLUTION / 2) return pair[0];
    }
  return undefined;
}

/** Whether a point of a face's surface lies on the face itself, as nearly as its facets can tell. */
export const liesOn = ({ outlines }: FacetedFace, point: Vec3): boolean =>
  outlines.some((polygon) => distanceTo(polygon, point) < FACET_ERROR);
