// Infinite lines and whole circles in a plane, each with an outside, and the points where they cross.

import { maxBy } from "./lists.ts";
import { along2d, direction2d, distance2d, dot2d, pointOnCircle, type Segment, type Vec2 } from "./profile.ts";
import { ANGLE_TOLERANCE, TOLERANCE } from "./tolerances.ts";

export interface Line {
  readonly kind: "line";
  /** Points outward. */
  readonly normal: Vec2;
  readonly level: number;
}

export interface Circle {
  readonly kind: "circle";
  readonly centre: Vec2;
  readonly radius: number;
  /** Whether its outside is away from the centre. */
  readonly convex: boolean;
}

export type Curve = Line | Circle;

/** How far along a curve a point lies, going with the inside on the left: a length, or on a circle an angle. */
export function parameterOf(curve: Curve, [x, y]: Vec2): number {
  if (curve.kind === "line") return dot2d([-curve.normal[1], curve.normal[0]], [x, y]);
  return (curve.convex ? 1 : -1) * Math.atan2(y - curve.centre[1], x - curve.centre[0]);
}

export function pointAt(curve: Curve, parameter: number): Vec2 {
  if (curve.kind === "circle") return pointOnCircle(curve.centre, curve.radius, curve.convex ? parameter : -parameter);
  const [nx, ny] = curve.normal;
  return [nx * curve.level - ny * parameter, ny * curve.level + nx * parameter];
}

function crossings(line: Line, circle: Circle): Vec2[] {
  const apart = Math.abs(dot2d(line.normal, circle.centre) - line.level);
  if (apart > circle.radius + TOLERANCE) return [];
  // At a tangent, the square root would turn rounding into a visible shift.
  const half = apart > circle.radius - TOLERANCE ? 0 : Math.sqrt(circle.radius ** 2 - apart ** 2);
  return [-half, half].map((offset) => pointAt(line, parameterOf(line, circle.centre) + offset));
}

export function intersections(a: Curve, b: Curve): Vec2[] {
  if (a.kind === "line" && b.kind === "line") {
    const determinant = a.normal[0] * b.normal[1] - a.normal[1] * b.normal[0];
    if (Math.abs(determinant) < ANGLE_TOLERANCE) return [];
    return [
      [
        (a.level * b.normal[1] - b.level * a.normal[1]) / determinant,
        (b.level * a.normal[0] - a.level * b.normal[0]) / determinant,
      ],
    ];
  }
  if (a.kind === "line") return b.kind === "circle" ? crossings(a, b) : [];
  if (b.kind === "line") return crossings(b, a);
  const apart = distance2d(a.centre, b.centre);
  if (apart < TOLERANCE) return [];
  const normal: Vec2 = [(b.centre[0] - a.centre[0]) / apart, (b.centre[1] - a.centre[1]) / apart];
  return crossings(
    {
      kind: "line",
      normal,
      level: dot2d(normal, a.centre) + (apart ** 2 + a.radius ** 2 - b.radius ** 2) / (2 * apart),
    },
    a,
  );
}

/** Where two curves meet, nearest to a point. */
export const cornerOf = (a: Curve, b: Curve, near: Vec2): Vec2 | undefined =>
  maxBy(intersections(a, b), (point) => -distance2d(point, near));

export function sameCurve(a: Curve, b: Curve): boolean {
  if (a.kind === "line")
    return (
      b.kind === "line" && distance2d(a.normal, b.normal) < ANGLE_TOLERANCE && Math.abs(a.level - b.level) < TOLERANCE
    );
  return (
    b.kind === "circle" &&
    a.convex === b.convex &&
    distance2d(a.centre, b.centre) + Math.abs(a.radius - b.radius) < TOLERANCE
  );
}

/** The curve moved outward. */
export const offset = (curve: Curve, by: number): Curve =>
  curve.kind === "line"
    ? { ...curve, level: curve.level + by }
    : { ...curve, radius: curve.radius + (curve.convex ? by : -by) };

/** The curve on which a segment of a profile lies. Its outside is on the segment's right. */
export function curveOf({ from, centre, clockwise }: Segment, to: Vec2): Curve {
  if (centre) return { kind: "circle", centre, radius: distance2d(from, centre), convex: !clockwise };
  const [x, y] = direction2d(from, to);
  return lineThrough(from, [y, -x]);
}

export const lineThrough = (point: Vec2, normal: Vec2): Line => ({ kind: "line", normal, level: dot2d(normal, point) });

/** Positive outside. */
export const heightOver = (curve: Curve, point: Vec2): number =>
  curve.kind === "line"
    ? dot2d(curve.normal, point) - curve.level
    : (curve.convex ? 1 : -1) * (distance2d(curve.centre, point) - curve.radius);

/** The way outward at a point of a curve. */
export function outwardAt(curve: Curve, point: Vec2): Vec2 {
  if (curve.kind === "line") return curve.normal;
  return curve.convex ? direction2d(curve.centre, point) : direction2d(point, curve.centre);
}

/** The point of a curve that is nearest to another. */
export const footOn = (curve: Curve, point: Vec2): Vec2 =>
  along2d(point, outwardAt(curve, point), -heightOver(curve, point));
