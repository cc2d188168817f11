import { ANGLE_TOLERANCE, ROUGHLY_PARALLEL } from "./tolerances.ts";

export type Vec3 = readonly [number, number, number];
export type Axis = 0 | 1 | 2;

export const AXES: readonly Axis[] = [0, 1, 2];

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const negate = (a: Vec3): Vec3 => scale(a, -1);
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vec3): number => Math.sqrt(dot(a, a));
export const unit = (a: Vec3): Vec3 => scale(a, 1 / norm(a));
export const distance = (a: Vec3, b: Vec3): number => norm(subtract(a, b));

export const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** `point`, moved by `length` times `direction`. */
export const along = (point: Vec3, direction: Vec3, length: number): Vec3 => [
  point[0] + direction[0] * length,
  point[1] + direction[1] * length,
  point[2] + direction[2] * length,
];

export const between = (a: Vec3, b: Vec3, share = 0.5): Vec3 => along(a, subtract(b, a), share);

/** The part of `a` that is square to the unit vector `direction`. */
export const reject = (a: Vec3, direction: Vec3): Vec3 => along(a, direction, -dot(a, direction));

/** `a`, turned anticlockwise about the unit vector `axis`. */
export const rotated = (a: Vec3, axis: Vec3, angle: number): Vec3 =>
  along(along(scale(a, Math.cos(angle)), cross(axis, a), Math.sin(angle)), axis, dot(axis, a) * (1 - Math.cos(angle)));

/** A direction to which no face of a real part is parallel or square. It sorts directions and breaks ties. */
export const GENERAL_DIRECTION: Vec3 = [0.31, 0.53, 0.79];

/** One of a line's two directions, always the same. */
export const lineAlong = (direction: Vec3): Vec3 =>
  dot(direction, GENERAL_DIRECTION) < 0 ? negate(direction) : direction;

export const DEGREE = Math.PI / 180;

export const perAxis = (value: (axis: Axis) => number): Vec3 => [value(0), value(1), value(2)];

/** Whether two unit vectors lie along one line, in either sense. */
export const parallel = (a: Vec3, b: Vec3): boolean =>
  Math.abs(dot(a, b)) > ROUGHLY_PARALLEL && norm(cross(a, b)) < ANGLE_TOLERANCE;

export const sameDirection = (a: Vec3, b: Vec3): boolean => dot(a, b) > 0 && parallel(a, b);
export const perpendicular = (a: Vec3, b: Vec3): boolean => Math.abs(dot(a, b)) < ANGLE_TOLERANCE;

/** Drops the noise of floating point: 7.999999999999998 reads 8, and -0 reads 0. */
export const roundTo = (value: number, decimals = 9): number => Number(value.toFixed(decimals)) + 0;

/**
 * The step that goes `by` along each normal, by weighted least squares. `damping` fixes the directions that no target
 * does.
 */
export function stepAlong(targets: readonly { normal: Vec3; by: number; weight: number }[], damping: number): Vec3 {
  const row = (axis: Axis): Vec3 =>
    targets.reduce(
      (total, { normal, weight }) => along(total, normal, weight * normal[axis]),
      perAxis((each) => (each === axis ? damping : 0)),
    );
  const total = targets.reduce((sum: Vec3, { normal, by, weight }) => along(sum, normal, weight * by), [0, 0, 0]);
  // Elimination keeps its precision when the weights differ widely, which Cramer's rule does not.
  const [a, b, c] = [row(0), row(1), row(2)];
  const [p, q] = [b[0] / a[0], c[0] / a[0]];
  const [b1, c1, u, v] = [along(b, a, -p), along(c, a, -q), total[1] - p * total[0], total[2] - q * total[0]];
  const r = c1[1] / b1[1];
  const z = (v - r * u) / (c1[2] - r * b1[2]);
  const y = (u - b1[2] * z) / b1[1];
  return [(total[0] - a[1] * y - a[2] * z) / a[0], y, z];
}

/** `+Z` for a direction along a world axis, and else its components. */
export function directionInWords(direction: Vec3): string {
  const axis = AXES.find((each) => Math.abs(direction[each]) > 1 - ANGLE_TOLERANCE ** 2);
  return axis === undefined
    ? `(${direction.map((value) => roundTo(value, 3)).join(", ")})`
    : `${direction[axis] > 0 ? "+" : "-"}${"XYZ".charAt(axis)}`;
}
