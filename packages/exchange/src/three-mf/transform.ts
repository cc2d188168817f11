// The transforms of 3MF, which may also scale, shear and mirror.
import { along, cross, dot, norm, scale, type Vec3 } from "@manyview/geometry";

/** Where the three axes go, and where the origin goes. */
export type Transform = readonly [x: Vec3, y: Vec3, z: Vec3, origin: Vec3];

export const scaling = (factor: number): Transform => [
  [factor, 0, 0],
  [0, factor, 0],
  [0, 0, factor],
  [0, 0, 0],
];

const turned = ([x, y, z]: Transform, [a, b, c]: Vec3, start: Vec3 = [0, 0, 0]): Vec3 =>
  along(along(along(start, x, a), y, b), z, c);

export const transformed = (transform: Transform, point: Vec3): Vec3 => turned(transform, point, transform[3]);

/** `inner` first, and then `outer`. */
export const combined = (outer: Transform, [x, y, z, origin]: Transform): Transform => [
  turned(outer, x),
  turned(outer, y),
  turned(outer, z),
  transformed(outer, origin),
];

/** The same transform, for coordinates in a unit that is `factor` times as short. */
export const inSmallerUnit = ([x, y, z, origin]: Transform, factor: number): Transform => [
  x,
  y,
  z,
  scale(origin, factor),
];

export const isMirroring = ([x, y, z]: Transform): boolean => dot(cross(x, y), z) < 0;

export const stretchOf = ([x, y, z]: Transform): number => Math.max(norm(x), norm(y), norm(z));
