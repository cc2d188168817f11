// Profiles: closed loops of lines and arcs in a plane.
import { item, sum } from "./lists.ts";
import { CHORD_TOLERANCE, RESOLUTION, TOLERANCE } from "./tolerances.ts";

export type Vec2 = readonly [number, number];

/** A line of a profile, or with a `centre` an arc. It ends where the next begins. */
export type Segment = {
  readonly face: string;
  readonly from: Vec2;
  readonly centre?: Vec2;
  readonly clockwise?: boolean;
};

/** Anticlockwise, so that its inside is on the left. */
export type Profile = readonly Segment[];

export const TURN = 2 * Math.PI;

export const distance2d = (a: Vec2, b: Vec2): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
export const dot2d = (a: Vec2, b: Vec2): number => a[0] * b[0] + a[1] * b[1];

/** `point`, moved by `length` times `direction`. */
export const along2d = ([x, y]: Vec2, [dx, dy]: Vec2, length: number): Vec2 => [x + dx * length, y + dy * length];

export function direction2d(from: Vec2, to: Vec2): Vec2 {
  const length = distance2d(from, to);
  return [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
}

export const endOf = (profile: Profile, index: number): Vec2 => item(profile, (index + 1) % profile.length).from;
export const pointOnCircle = ([x, y]: Vec2, radius: number, angle: number): Vec2 => [
  x + radius * Math.cos(angle),
  y + radius * Math.sin(angle),
];

/** An angle brought into one turn, from zero up. */
export const normalAngle = (angle: number): number => ((angle % TURN) + TURN) % TURN;

/** A range of angles, anticlockwise from `start`. */
export type Sector = { readonly start: number; readonly sweep: number };

export interface Arc extends Sector {
  readonly centre: Vec2;
  readonly radius: number;
}

export function arcOf({ from, centre, clockwise }: Segment, to: Vec2): Arc | undefined {
  if (!centre) return undefined;
  const angle = ([x, y]: Vec2): number => Math.atan2(y - centre[1], x - centre[0]);
  const [first, last] = clockwise ? [to, from] : [from, to];
  return {
    centre,
    radius: distance2d(from, centre),
    start: angle(first),
    sweep: normalAngle(angle(last) - angle(first)),
  };
}

/** Even a small circle has this many facets, so that it looks round. */
const MIN_FACETS = 32;

/** The end of an arc moves at most this far to lie on a facet. Next to a tangent, facets cross much farther away. */
const MAX_END_SHIFT = 4 * CHORD_TOLERANCE;

/**
 * A power of two, so that a circle has corners on the axes of the part frame, in line with those of concentric circles.
 */
export function facetCount(radius: number): number {
  let count = MIN_FACETS;
  while (radius * (1 - Math.cos(Math.PI / count)) > CHORD_TOLERANCE) count *= 2;
  return count;
}

/** The angles of a circle's corners that lie well within a sector. One of all its corners is at `phase`. */
export function cornerAngles(radius: number, { start, sweep }: Sector, phase: number): number[] {
  const step = TURN / facetCount(radius);
  const margin = Math.min(step / 2, RESOLUTION / radius);
  const angles: number[] = [];
  for (let k = Math.ceil((start + margin - phase) / step); phase + k * step < start + sweep - margin; k++)
    angles.push(phase + k * step);
  return angles;
}

/** The edge of the polygon on which one end of a segment lies: the segment itself, or a facet of the arc's whole circle. */
function edgeAt(profile: Profile, index: number, end: Vec2, phase: number): [Vec2, Vec2] {
  const { from, centre } = item(profile, index);
  if (!centre) return [from, endOf(profile, index)];
  const radius = distance2d(from, centre);
  const step = TURN / facetCount(radius);
  const start = phase + step * Math.floor((Math.atan2(end[1] - centre[1], end[0] - centre[0]) - phase) / step);
  return [pointOnCircle(centre, radius, start), pointOnCircle(centre, radius, start + step)];
}

/**
 * Where a segment starts. An arc that ends between two corners of its circle ends on the facet between them, if its
 * neighbour crosses that facet. So two arcs of one circle have the same facets, wherever they end.
 */
function startOf(profile: Profile, index: number, phase: number): Vec2 {
  const before = (index || profile.length) - 1;
  const { from, centre } = item(profile, index);
  if (!centre && !item(profile, before).centre) return from;
  const [[a, b], [c, d]] = [edgeAt(profile, before, from, phase), edgeAt(profile, index, from, phase)];
  const share = orient2d(c, d, a) / (orient2d(c, d, a) - orient2d(c, d, b));
  const met: Vec2 = [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
  const inside = ([p, q]: Vec2[], arc: unknown): boolean =>
    !arc || (!!p && !!q && Math.max(distance2d(p, met), distance2d(q, met)) < distance2d(p, q) - 2 * RESOLUTION);
  return distance2d(met, from) < MAX_END_SHIFT && inside([a, b], item(profile, before).centre) && inside([c, d], centre)
    ? met
    : from;
}

/** The polygon that stands for a profile. Each corner starts an edge of the segment with that index. */
export function polygonOf(profile: Profile, phase = 0): { corner: Vec2; segment: number }[] {
  return profile.flatMap((each, segment) => {
    const arc = arcOf(each, endOf(profile, segment));
    const inner = arc
      ? cornerAngles(arc.radius, arc, phase).map((angle) => pointOnCircle(arc.centre, arc.radius, angle))
      : [];
    return [startOf(profile, segment, phase), ...(each.clockwise ? inner.reverse() : inner)].map((corner) => ({
      corner,
      segment,
    }));
  });
}

/** Positive where `c` is to the left of the way from `a` to `b`. */
export const orient2d = (a: Vec2, b: Vec2, c: Vec2): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/** The same loop, anticlockwise. */
export function anticlockwise(loop: readonly Segment[]): Profile {
  if (areaWithin(loop) > 0) return loop;
  return loop
    .map((segment, index) => ({
      ...segment,
      from: endOf(loop, index),
      ...(segment.centre && { clockwise: !segment.clockwise }),
    }))
    .reverse();
}

function distanceToEdge(point: Vec2, a: Vec2, b: Vec2): number {
  const share = ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / distance2d(a, b) ** 2;
  const t = Math.max(0, Math.min(1, share));
  return distance2d(point, [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]);
}

/** Why a loop bounds no single region, if it does not. */
export function profileError(loop: readonly Segment[]): string | undefined {
  for (const [index, { face, from, centre }] of loop.entries()) {
    const to = endOf(loop, index);
    if (distance2d(from, to) < RESOLUTION / 2) return `${face} has no length`;
    if (centre && Math.abs(distance2d(from, centre) - distance2d(to, centre)) > TOLERANCE)
      return `${face} is not an arc`;
  }
  const polygon = polygonOf(loop);
  if (polygon.length < 3) return "it encloses nothing";
  const edges = polygon.map(({ corner, segment }, i) => ({
    a: corner,
    b: item(polygon, (i + 1) % polygon.length).corner,
    segment,
  }));
  for (const [i, { a, b, segment }] of edges.entries())
    for (const [j, other] of edges.entries()) {
      const shared = (j + 1) % edges.length === i;
      // An arc that ends in a cusp comes as near as it likes to its neighbour.
      const nearCusp =
        edges.at(i - 1)?.segment === segment && [1, loop.length - 1].includes(Math.abs(segment - other.segment));
      const touches = i !== j && !shared && !nearCusp && distanceToEdge(a, other.a, other.b) < TOLERANCE;
      const crosses =
        orient2d(a, b, other.a) * orient2d(a, b, other.b) < 0 &&
        orient2d(other.a, other.b, a) * orient2d(other.a, other.b, b) < 0;
      if (touches || crosses) return `${item(loop, segment).face} touches or crosses ${item(loop, other.segment).face}`;
    }
  return undefined;
}

/** Positive for an anticlockwise loop. */
function areaWithin(loop: readonly Segment[]): number {
  const corners = polygonOf(loop).map(({ corner }) => corner);
  return sum(corners.keys(), (i) => orient2d([0, 0], item(corners, i), item(corners, (i + 1) % corners.length))) / 2;
}

/** Anticlockwise. */
export function convexHull(points: readonly Vec2[]): Vec2[] {
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  const half = (run: readonly Vec2[]): Vec2[] => {
    const chain: Vec2[] = [];
    for (const point of run) {
      while (chain.length > 1 && orient2d(item(chain, chain.length - 2), item(chain, chain.length - 1), point) <= 0)
        chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  return [...half(sorted), ...half(sorted.toReversed())];
}

/** Whether a point lies within a polygon. */
export const surrounds = (polygon: readonly Vec2[], point: Vec2): boolean =>
  polygon.filter((a, i) => {
    const b = item(polygon, (i + 1) % polygon.length);
    return a[1] > point[1] !== b[1] > point[1] && orient2d(a, b, point) > 0 === b[1] > a[1];
  }).length %
    2 ===
  1;
