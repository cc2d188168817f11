// The exact surface of an OpenCascade face.
import {
  along,
  between,
  cross,
  distance,
  dot,
  negate,
  norm,
  plane,
  subtract,
  TOLERANCE,
  unit,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import type { BRepAdaptor_Surface, GeomAbs_SurfaceType } from "replicad-opencascadejs";
import type { AnalyticSurface, BoundaryFace } from "../boundary/boundary.ts";
import { fit, maxDeviation, SURFACE_TYPES } from "../fit/fit.ts";
import { readAndFree } from "./open-cascade.ts";

type PointAt = (u: number, v: number) => Vec3;

/** In mm. The error from printing a file's numbers and converting them to mm. */
const PRINTING_NOISE = 1e-6;

/** A spline that stays this close to a simple surface is replaced by that surface. */
const SPLINE_TOLERANCE = 2 * TOLERANCE;

/** A fitted surface is taken to have this many times the noise that its samples show. */
const FIT_NOISE_FACTOR = 4;

/** How many points of a spline are tested against the simple surfaces. */
const SPLINE_SAMPLES = 200;

/** The step in u and v for normals by finite differences. */
const DIFFERENCE_STEP = 1e-6;

/** A direction is measured between points this far apart in u or v, so that rounding hardly affects it. */
const BASELINE = 1e3;

/** The circle that results when u varies and v is fixed. */
function circleAt(pointAt: PointAt, v: number): { centre: Vec3; radius: number; axis: Vec3 } {
  const [east, north, west] = [pointAt(0, v), pointAt(Math.PI / 2, v), pointAt(Math.PI, v)];
  const centre = between(east, west);
  return { centre, radius: distance(east, centre), axis: unit(cross(subtract(east, centre), subtract(north, centre))) };
}

/** The bindings do not expose the parameters of every surface. A few of its points determine them exactly. */
const ELEMENTARY: Partial<Record<GeomAbs_SurfaceType, (pointAt: PointAt) => AnalyticSurface | undefined>> = {
  GeomAbs_Plane(pointAt) {
    const origin = pointAt(0, 0);
    return plane(origin, unit(cross(subtract(pointAt(BASELINE, 0), origin), subtract(pointAt(0, BASELINE), origin))));
  },
  GeomAbs_Cylinder(pointAt) {
    const { centre, radius } = circleAt(pointAt, 0);
    const axis = unit(subtract(pointAt(0, BASELINE), pointAt(0, 0)));
    return { kind: "cylinder", point: centre, axis, radius, convex: true };
  },
  GeomAbs_Cone(pointAt) {
    const [near, far] = [circleAt(pointAt, 0), circleAt(pointAt, BASELINE)];
    const [axis, ruling] = [unit(subtract(far.centre, near.centre)), subtract(pointAt(0, BASELINE), pointAt(0, 0))];
    const halfAngle = Math.atan2(norm(cross(ruling, axis)), dot(ruling, axis));
    const apexAt = (sense: number): Vec3 => along(near.centre, axis, (sense * near.radius) / Math.tan(halfAngle));
    const offRuling = (apex: Vec3): number => norm(cross(subtract(apex, pointAt(0, 0)), ruling));
    const point = offRuling(apexAt(1)) < offRuling(apexAt(-1)) ? apexAt(1) : apexAt(-1);
    return { kind: "cone", point, axis, halfAngle, convex: true };
  },
  GeomAbs_Sphere(pointAt) {
    const { centre, radius, axis } = circleAt(pointAt, 0);
    return { kind: "torus", point: centre, axis, radius: 0, minorRadius: radius, convex: true };
  },
  GeomAbs_Torus(pointAt) {
    const { centre, radius, axis } = circleAt(pointAt, 0);
    const minorRadius = distance(pointAt(0, 0), pointAt(0, Math.PI)) / 2;
    return { kind: "torus", point: centre, axis, radius: Math.max(0, radius - minorRadius), minorRadius, convex: true };
  },
};

export const isElementary = (adaptor: BRepAdaptor_Surface): boolean => adaptor.GetType() in ELEMENTARY;

/** A spline, an extrusion or a revolution may really be a simple surface. */
function recognised(pointAt: PointAt, places: readonly Vec2[]): Omit<BoundaryFace, "triangles"> {
  const points = places.map(([u, v]) => pointAt(u, v));
  const normals = places
    .map(([u, v]) => {
      const at = pointAt(u, v);
      return {
        at,
        normal: unit(
          cross(subtract(pointAt(u + DIFFERENCE_STEP, v), at), subtract(pointAt(u, v + DIFFERENCE_STEP), at)),
        ),
      };
    })
    .filter(({ normal }) => norm(normal) > 0);
  for (const type of normals.length > 0 ? SURFACE_TYPES : []) {
    const surface = fit(type, { points, normals }, SPLINE_TOLERANCE);
    if (surface) return { surface, noise: Math.max(PRINTING_NOISE, FIT_NOISE_FACTOR * maxDeviation(surface, points)) };
  }
  return { surface: undefined, noise: 0 };
}

/**
 * The result may face either way. `inner` returns the (u, v) of at least one point, spread over the inside of the face.
 */
export function surfaceOf(
  adaptor: BRepAdaptor_Surface,
  inner: (most: number) => Vec2[],
): Omit<BoundaryFace, "triangles"> {
  const pointAt: PointAt = (u, v) => readAndFree(adaptor.Value(u, v));
  let surface = ELEMENTARY[adaptor.GetType()]?.(pointAt);
  if (!surface) return recognised(pointAt, inner(SPLINE_SAMPLES));
  const probes = inner(1).map(([u, v]) => pointAt(u, v));
  // A cone has two halves, and the face is on one of them. If a torus crosses its axis, only its outer part can be
  // represented.
  if (surface.kind === "cone" && maxDeviation(surface, probes) > TOLERANCE)
    surface = { ...surface, axis: negate(surface.axis) };
  return { surface: maxDeviation(surface, probes) > TOLERANCE ? undefined : surface, noise: PRINTING_NOISE };
}
