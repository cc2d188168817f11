// Profiles: closed loops of lines and arcs in a plane.
import { item, sum } from "./lists.ts";
import { CHORD_TOLERANCE, RESOLUTION, TOLERANCE } from "./tolerances.ts";

export type Vec2 = readonly [number, number];

/** One stretch of a profile. It ends where the next begins; with a `centre` it is an arc. */
export type Segment = {
  readonly face: string;
  readonly from: Vec2;
  readonly centre?: Vec2;
  readonly clockwise?: boolean;
};

/** Anticlockwise, so that its inside is on the left. */
export type Profile = readonly Segment[];

export const TURN = 2 * Math.PI;

export const gapBetween = (a: Vec2, b: Vec2): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const endOf = (profile: Profile, index: number): Vec2 => item(profile, (index + 1) % profile.length).from;
export const around = ([x, y]: Vec2, radius: number, angle: number): Vec2 => [
  x + radius * Math.cos(angle),
  y + radius * Math.sin(angle),
];

/** An angle brought into one turn, from zero up. */
export const wrapped = (angle: number): number => ((angle % TURN) + TURN) % TURN;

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
  return { centre, radius: gapBetween(from, centre), start: angle(first), sweep: wrapped(angle(last) - angle(first)) };
}

/** A power of two, so that a circle has corners on the grain's axes and shares them with concentric ones. */
export function facetCount(radius: number): number {
  let count = 32;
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

/** The polygon that stands for a profile. Each corner starts an edge of the segment with that index. */
export function polygonOf(profile: Profile, phase = 0): { corner: Vec2; segment: number }[] {
  return profile.flatMap((each, segment) => {
    const arc = arcOf(each, endOf(profile, segment));
    const inner = arc ? cornerAngles(arc.radius, arc, phase).map((angle) => around(arc.centre, arc.radius, angle)) : [];
    return [each.from, ...(each.clockwise ? inner.reverse() : inner)].map((corner) => ({ corner, segment }));
  });
}

/** Positive where `c` is to the left of the way from `a` to `b`. */
export const leftness = (a: Vec2, b: Vec2, c: Vec2): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/** The same loop, anticlockwise. */
export function anticlockwise(loop: readonly Segment[]): Profile {
  const corners = polygonOf(loop).map(({ corner }) => corner);
  if (sum(corners.keys(), (i) => leftness([0, 0], item(corners, i), item(corners, (i + 1) % corners.length))) > 0)
    return loop;
  return loop
    .map((segment, index) => ({
      ...segment,
      from: endOf(loop, index),
      ...(segment.centre && { clockwise: !segment.clockwise }),
    }))
    .reverse();
}

function distanceToEdge(point: Vec2, a: Vec2, b: Vec2): number {
  const share = ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / gapBetween(a, b) ** 2;
  const t = Math.max(0, Math.min(1, share));
  return gapBetween(point, [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]);
}

/** Why a loop bounds no single region, if it does not. */
export function flawOf(loop: readonly Segment[]): string | undefined {
  for (const [index, { face, from, centre }] of loop.entries()) {
    const to = endOf(loop, index);
    if (gapBetween(from, to) < RESOLUTION / 2) return `${face} has no length`;
    if (centre && Math.abs(gapBetween(from, centre) - gapBetween(to, centre)) > TOLERANCE) return `${face} is no arc`;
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
      const touches = i !== j && !shared && distanceToEdge(a, other.a, other.b) < TOLERANCE;
      const crosses =
        leftness(a, b, other.a) * leftness(a, b, other.b) < 0 &&
        leftness(other.a, other.b, a) * leftness(other.a, other.b, b) < 0;
      if (touches || crosses) return `${item(loop, segment).face} runs into ${item(loop, other.segment).face}`;
    }
  return undefined;
}
