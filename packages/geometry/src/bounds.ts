import { type Axis, perAxis, type Vec3 } from "./vector.ts";

/** A box along the axes of some frame. Empty bounds have `min` above `max`. */
export interface Bounds {
  readonly min: Vec3;
  readonly max: Vec3;
}

export function boundsOf(points: Iterable<Vec3>): Bounds {
  let [x0, y0, z0, x1, y1, z1] = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (const point of points) {
    x0 = Math.min(x0, point[0]);
    y0 = Math.min(y0, point[1]);
    z0 = Math.min(z0, point[2]);
    x1 = Math.max(x1, point[0]);
    y1 = Math.max(y1, point[1]);
    z1 = Math.max(z1, point[2]);
  }
  return { min: [x0, y0, z0], max: [x1, y1, z1] };
}

export const isEmpty = ({ min, max }: Bounds): boolean => min[0] > max[0];

export const unite = (all: readonly Bounds[]): Bounds =>
  boundsOf(all.flatMap((bounds) => (isEmpty(bounds) ? [] : [bounds.min, bounds.max])));

export const inflate = ({ min, max }: Bounds, margin: number): Bounds => ({
  min: perAxis((axis) => min[axis] - margin),
  max: perAxis((axis) => max[axis] + margin),
});

/** Whether the boxes come within `margin` of each other; with a negative margin, overlap by that much. */
export const boundsOverlap = (a: Bounds, b: Bounds, margin = 0): boolean =>
  a.min[0] <= b.max[0] + margin &&
  b.min[0] <= a.max[0] + margin &&
  a.min[1] <= b.max[1] + margin &&
  b.min[1] <= a.max[1] + margin &&
  a.min[2] <= b.max[2] + margin &&
  b.min[2] <= a.max[2] + margin;

export const sizeOf = ({ min, max }: Bounds): Vec3 => perAxis((axis) => max[axis] - min[axis]);

export const volumeOf = (bounds: Bounds): number => sizeOf(bounds).reduce((product, size) => product * size);

export const cornersOf = ({ min, max }: Bounds): Vec3[] =>
  Array.from({ length: 8 }, (_, corner) => perAxis((axis) => (corner & (1 << axis) ? max : min)[axis]));

/** One of the six sides of a box. */
export interface Side {
  readonly axis: Axis;
  readonly sense: 1 | -1;
}

export const SIDES: readonly Side[] = ([0, 1, 2] as const).flatMap((axis) => [
  { axis, sense: -1 },
  { axis, sense: 1 },
]);

export const opposite = ({ axis, sense }: Side): Side => ({ axis, sense: sense > 0 ? -1 : 1 });

export const levelOf = (bounds: Bounds, { axis, sense }: Side): number => (sense > 0 ? bounds.max : bounds.min)[axis];

export function withLevel(bounds: Bounds, { axis, sense }: Side, level: number): Bounds {
  const end = sense > 0 ? "max" : "min";
  return { ...bounds, [end]: perAxis((each) => (each === axis ? level : bounds[end][each])) };
}
