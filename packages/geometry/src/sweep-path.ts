// The two paths along which a section is swept: an extrusion along a direction, or a revolution about an axis. A
// surface that follows the path is a line or a circle in the section.

import { type Curve, cornerOf } from "./curve.ts";
import { type Frame, frameOf, toLocal, toWorld } from "./frame.ts";
import { distance2d, type Vec2 } from "./profile.ts";
import { axisOrNormalOf, coaxial, isRevolved, isSphere, normalAt, type Surface, signedDistance } from "./surface.ts";
import { TOLERANCE } from "./tolerances.ts";
import { along, cross, dot, norm, parallel, perpendicular, reject, subtract, type Vec3 } from "./vector.ts";

export interface SweepPath {
  readonly frame: Frame;
  /** Whether it is a revolution. Its sections are then in (radius, z), and not in (x, y). */
  readonly turned: boolean;
  flatten(point: Vec3): Vec2;
  /**
   * The curve that a surface is in the section. The surface must face out of the material, and the material is outside
   * the curve.
   */
  curveOf(surface: Surface): Curve | undefined;
}

function lineIn(surface: Surface, probe: Vec3, flat: Vec2, u: Vec3, v: Vec3): Curve {
  const normal: Vec2 = [-dot(normalAt(surface, probe), u), -dot(normalAt(surface, probe), v)];
  return { kind: "line", normal, level: normal[0] * flat[0] + normal[1] * flat[1] + signedDistance(surface, probe) };
}

export function extrusionAlong(frame: Frame): SweepPath {
  const [x, y, z] = frame.axes;
  const [u, v] = [dot(frame.origin, x), dot(frame.origin, y)];
  const flatten = (point: Vec3): Vec2 => [dot(point, x) - u, dot(point, y) - v];
  return {
    frame,
    turned: false,
    flatten,
    curveOf(surface) {
      if (surface.kind === "plane")
        return perpendicular(surface.normal, z) ? lineIn(surface, frame.origin, [0, 0], x, y) : undefined;
      return surface.kind === "cylinder" && parallel(surface.axis, z)
        ? { kind: "circle", centre: flatten(surface.point), radius: surface.radius, convex: !surface.convex }
        : undefined;
    },
  };
}

export function revolutionAbout(frame: Frame): SweepPath {
  const [x, , z] = frame.axes;
  const runsRound = (surface: Surface): boolean =>
    isSphere(surface)
      ? norm(reject(subtract(surface.point, frame.origin), z)) < TOLERANCE
      : isRevolved(surface)
        ? coaxial(surface, { kind: "cylinder", point: frame.origin, axis: z, radius: 0, convex: true })
        : surface.kind === "plane" && parallel(surface.normal, z);
  return {
    frame,
    turned: true,
    flatten(point) {
      const [u, v, level] = toLocal(frame, point);
      return [Math.sqrt(u * u + v * v), level];
    },
    curveOf(surface) {
      if (!runsRound(surface)) return undefined;
      if (surface.kind !== "torus") return lineIn(surface, toWorld(frame, [1, 0, 0]), [1, 0], x, z);
      const centre: Vec2 = [surface.radius, toLocal(frame, surface.point)[2]];
      return { kind: "circle", centre, radius: surface.minorRadius, convex: !surface.convex };
    },
  };
}

/** The path along which two surfaces both keep their sections. If they meet, they meet along it. */
export function pathAlong(a: Surface, b: Surface, near: Vec3): SweepPath | undefined {
  const round = [a, b].filter(isRevolved).sort((p, q) => Number(isSphere(p)) - Number(isSphere(q)))[0];
  const axis = round?.axis ?? cross(axisOrNormalOf(a) ?? [0, 0, 0], axisOrNormalOf(b) ?? [0, 0, 0]);
  if (norm(axis) < TOLERANCE) return undefined;
  const frame = frameOf(round?.point ?? near, axis);
  const paths = round ? [revolutionAbout(frame), extrusionAlong(frame)] : [extrusionAlong(frame)];
  return paths.find((path) => path.curveOf(a) && path.curveOf(b));
}

/** An exact edge of the product: a line through `point` along `axis`, or a circle of `radius` about that line. */
export interface EdgeCurve {
  readonly point: Vec3;
  readonly axis: Vec3;
  readonly radius?: number;
}

/** In mm. A corner that is farther from the faceted edge is another meeting of the same two surfaces. */
const MAX_CORNER_DISTANCE = 1;

/** The line or circle in which two surfaces meet near a point, if they meet in one. */
export function edgeCurveOf(a: Surface, b: Surface, near: Vec3): EdgeCurve | undefined {
  const path = pathAlong(a, b, near);
  const [first, second] = [path?.curveOf(a), path?.curveOf(b)];
  const corner = path && first && second && cornerOf(first, second, path.flatten(near));
  if (!path || !corner || distance2d(corner, path.flatten(near)) >= MAX_CORNER_DISTANCE) return undefined;
  const { frame, turned } = path;
  const axis = frame.axes[2];
  return turned
    ? { point: along(frame.origin, axis, corner[1]), axis, radius: corner[0] }
    : { point: toWorld(frame, [...corner, 0]), axis };
}
