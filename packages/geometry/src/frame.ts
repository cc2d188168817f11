import { maxBy } from "./lists.ts";
import { ANGLE_TOLERANCE } from "./tolerances.ts";
import {
  AXES,
  add,
  along,
  cross,
  dot,
  negate,
  norm,
  parallel,
  reject,
  sameDirection,
  subtract,
  unit,
  type Vec3,
} from "./vector.ts";

/** An origin and three unit axes. They are right-handed, except in a mirror image. */
export interface Frame {
  readonly origin: Vec3;
  readonly axes: readonly [x: Vec3, y: Vec3, z: Vec3];
}

export const WORLD: Frame = {
  origin: [0, 0, 0],
  axes: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
};

/** The frame with this z whose x is `x` projected; where that leaves nothing, world X, and then world Y. */
export function frameOf(origin: Vec3, z: Vec3, x?: Vec3): Frame {
  const up = unit(z);
  const wanted = [...(x ? [unit(x)] : []), WORLD.axes[0]].find((axis) => norm(reject(axis, up)) > ANGLE_TOLERANCE);
  const right = unit(reject(wanted ?? WORLD.axes[1], up));
  return { origin, axes: [right, cross(up, right), up] };
}

export const toWorld = ({ origin, axes }: Frame, point: Vec3): Vec3 =>
  along(along(along(origin, axes[0], point[0]), axes[1], point[1]), axes[2], point[2]);

export const directionToWorld = ({ axes }: Frame, direction: Vec3): Vec3 =>
  toWorld({ origin: WORLD.origin, axes }, direction);

export function toLocal({ origin, axes }: Frame, point: Vec3): Vec3 {
  const offset = subtract(point, origin);
  return [dot(offset, axes[0]), dot(offset, axes[1]), dot(offset, axes[2])];
}

export const sameOrientation = (a: Frame, b: Frame): boolean =>
  AXES.every((axis) => sameDirection(a.axes[axis], b.axes[axis]));

export const isMirrored = ({ axes: [x, y, z] }: Frame): boolean => dot(cross(x, y), z) < 0;

/** A frame given within another, in the world. */
export const composed = (outer: Frame, { origin, axes: [x, y, z] }: Frame): Frame => ({
  origin: toWorld(outer, origin),
  axes: [directionToWorld(outer, x), directionToWorld(outer, y), directionToWorld(outer, z)],
});

/** A frame whose directions are all changed by a linear map that leaves `pivot` where it is. */
export function mapped({ origin, axes: [x, y, z] }: Frame, pivot: Vec3, map: (direction: Vec3) => Vec3): Frame {
  return { origin: add(pivot, map(subtract(origin, pivot))), axes: [map(x), map(y), map(z)] };
}

/** Whether two frames have the same three lines for axes, in any order and sense. */
export const aligned = (a: Frame, b: Frame): boolean =>
  a.axes.every((axis) => b.axes.some((other) => parallel(axis, other)));

/** The 24 frames that have the same origin and the same lines for axes. */
export function orientations({ origin, axes }: Frame): Frame[] {
  const directions = axes.flatMap((axis) => [axis, negate(axis)]);
  return directions.flatMap((z) =>
    directions.filter((x) => !parallel(x, z)).map((x): Frame => ({ origin, axes: [x, cross(z, x), z] })),
  );
}

/** Directions a little off world Z and world X, so that no two orientations of a frame score the same. */
const PREFERRED_Z: Vec3 = [0.011, -0.013, 1];
const PREFERRED_X: Vec3 = [1, 0.31, 0.07];
/** Large enough for z to decide before x does. */
const Z_WEIGHT = 10;

/** A score for how near a frame is to the world's orientation. */
export const uprightness = ({ axes: [x, , z] }: Frame): number => Z_WEIGHT * dot(z, PREFERRED_Z) + dot(x, PREFERRED_X);

/** A score for how near frames are to one orientation. Their z counts twice as much as their x. */
export const nearnessTo =
  ({ axes: [x, , z] }: Frame) =>
  ({ axes }: Frame): number =>
    2 * dot(axes[2], z) + dot(axes[0], x);

/** The orientation of a frame that is nearest the world's. */
export const upright = (frame: Frame): Frame => maxBy(orientations(frame), uprightness) ?? frame;

/** Of the two frames whose z lies along a line, the one nearer the world's orientation. */
export function uprightAlong(origin: Vec3, axis: Vec3, x?: Vec3): Frame {
  const [forward, backward] = [frameOf(origin, axis, x), frameOf(origin, negate(axis), x)];
  return uprightness(backward) > uprightness(forward) ? backward : forward;
}
