// Closed-form first estimates of the surface through some samples. `fit.ts` refines them.
import {
  AXES,
  add,
  along,
  centreOf,
  cross,
  dot,
  frameOf,
  item,
  negate,
  norm,
  perAxis,
  plane,
  reject,
  subtract,
  sum,
  toLocal,
  toWorld,
  unit,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import type { AnalyticSurface } from "../boundary/boundary.ts";
import { leastSquares, leastVarianceDirection } from "./linear-algebra.ts";

export interface Samples {
  /** On the surface. */
  readonly points: readonly Vec3[];
  /** On it or near it, each with a unit normal. */
  readonly normals: readonly { readonly at: Vec3; readonly normal: Vec3 }[];
}

export type SurfaceType = "plane" | "cylinder" | "cone" | "sphere" | "torus";

/** A point with two coordinates gets z = 0. */
const vector = ([x = 0, y = 0, z = 0]: readonly number[]): Vec3 => [x, y, z];

/** The circle or sphere through points of two or three coordinates. */
function fitCircleOrSphere(points: readonly (readonly number[])[]): { centre: Vec3; radius: number } {
  const middle = centreOf(points.map(vector));
  const offsets = points.map((point) => point.map((value, axis) => value - item(middle, axis)));
  const [constant = 0, ...centre] = leastSquares(
    offsets.map((offset) => [1, ...offset.map((value) => 2 * value)]),
    offsets.map((offset) => norm(vector(offset)) ** 2),
  );
  return { centre: add(middle, vector(centre)), radius: Math.sqrt(constant + norm(vector(centre)) ** 2) };
}

/** The line that all normals meet, as a linear complex (Pottmann and Randrup). */
function axisOfRevolution({ points, normals }: Samples): { point: Vec3; axis: Vec3 } {
  const middle = centreOf(points);
  const rows = normals.map(({ normal }) => normal);
  const moments = normals.map(({ at, normal }) => cross(subtract(at, middle), normal));
  const regressions = AXES.map((axis) =>
    vector(
      leastSquares(
        rows,
        moments.map((moment) => moment[axis]),
      ),
    ),
  );
  const explained = (direction: Vec3): Vec3 => vector(regressions.map((each) => dot(each, direction)));
  const axis = leastVarianceDirection(moments.map((moment, i) => subtract(moment, explained(item(rows, i)))));
  const moment = perAxis((i) => -dot(explained(WORLD.axes[i]), axis));
  return { point: add(middle, cross(axis, moment)), axis };
}

/** An estimate may face either way. The caller orients it by the normals. */
export const ESTIMATORS: Record<SurfaceType, (samples: Samples) => AnalyticSurface> = {
  plane: ({ points, normals }) => plane(centreOf(points), unit(normals.map(({ normal }) => normal).reduce(add))),

  cylinder({ points, normals }) {
    const frame = frameOf(centreOf(points), leastVarianceDirection(normals.map(({ normal }) => normal)));
    const { centre, radius } = fitCircleOrSphere(points.map((point) => toLocal(frame, point).slice(0, 2)));
    return { kind: "cylinder", point: toWorld(frame, centre), axis: frame.axes[2], radius, convex: true };
  },

  cone({ points, normals }) {
    // Every tangent plane passes through the apex, and every normal makes the same angle with the axis.
    const rows = normals.map(({ normal }) => normal);
    const levels = normals.map(({ at, normal }) => dot(at, normal));
    const point = vector(leastSquares(rows, levels));
    const mean = centreOf(rows);
    const line = leastVarianceDirection(rows.map((normal) => subtract(normal, mean)));
    const offsets = points.map((each) => subtract(each, point));
    const height = sum(offsets, (offset) => dot(offset, line));
    const spread = sum(offsets, (offset) => norm(reject(offset, line)));
    const halfAngle = Math.atan(spread / Math.abs(height));
    return { kind: "cone", point, axis: height < 0 ? negate(line) : line, halfAngle, convex: true };
  },

  sphere({ points }) {
    const { centre, radius } = fitCircleOrSphere(points);
    return { kind: "torus", point: centre, axis: WORLD.axes[2], radius: 0, minorRadius: radius, convex: true };
  },

  torus(samples) {
    const { point, axis } = axisOfRevolution(samples);
    const section = samples.points
      .map((each) => subtract(each, point))
      .map((offset) => [norm(reject(offset, axis)), dot(offset, axis)]);
    const { centre, radius: minorRadius } = fitCircleOrSphere(section);
    return { kind: "torus", point: along(point, axis, centre[1]), axis, radius: centre[0], minorRadius, convex: true };
  },
};
