// The true surface of an OpenCascade face.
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

/** What is lost when a file's numbers are printed, and turned into mm. */
const PRINTING_NOISE = 1e-6;

/** How near a spline must keep to a simple surface to be taken for it. */
const SPLINE_TOLERANCE = 2 * TOLERANCE;

/** The circle that u draws at one v. */
function circleAt(pointAt: PointAt, v: number): { centre: Vec3; radius: number; axis: Vec3 } {
  const [east, north, west] = [pointAt(0, v), pointAt(Math.PI / 2, v), pointAt(Math.PI, v)];
  const centre = between(east, west);
  return { centre, radius: distance(east, centre), axis: unit(cross(subtract(east, centre), subtract(north, centre))) };
}

/** The bindings do not give the numbers of every surface, but a few of its points do, exactly. */
const ELEMENTARY: Partial<Record<GeomAbs_SurfaceType, (pointAt: PointAt) => AnalyticSurface | undefined>> = {
  GeomAbs_Plane(pointAt) {
    const origin = pointAt(0, 0);
    return plane(origin, unit(cross(subtract(pointAt(1e3, 0), origin), subtract(pointAt(0, 1e3), origin))));
  },
  GeomAbs_Cylinder(pointAt) {
    const { centre, radius } = circleAt(pointAt, 0);
    const axis = unit(subtract(pointAt(0, 1e3), pointAt(0, 0)));
    return { kind: "cylinder", point: centre, axis, radius, convex: true };
  },
  GeomAbs_Cone(pointAt) {
    const [near, far] = [circleAt(pointAt, 0), circleAt(pointAt, 1e3)];
    const [axis, ruling] = [unit(subtract(far.centre, near.centre)), subtract(pointAt(0, 1e3), pointAt(0, 0))];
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

/** A spline, an extrusion or a revolution may be a simple surface in disguise. */
function recognised(pointAt: PointAt, places: readonly Vec2[]): Omit<BoundaryFace, "triangles"> {
  const step = 1e-6;
  const points = places.map(([u, v]) => pointAt(u, v));
  const normals = places
    .map(([u, v]) => {
      const at = pointAt(u, v);
      return { at, normal: unit(cross(subtract(pointAt(u + step, v), at), subtract(pointAt(u, v + step), at))) };
    })
    .filter(({ normal }) => norm(normal) > 0);
  for (const type of normals.length > 0 ? SURFACE_TYPES : []) {
    const surface = fit(type, { points, normals }, SPLINE_TOLERANCE);
    if (surface) return { surface, noise: Math.max(PRINTING_NOISE, 4 * maxDeviation(surface, points)) };
  }
  return { surface: undefined, noise: 0 };
}

/** It may face either way. `inner` gives parameters of points within the face, at least one and spread over it. */
export function surfaceOf(
  adaptor: BRepAdaptor_Surface,
  inner: (most: number) => Vec2[],
): Omit<BoundaryFace, "triangles"> {
  const pointAt: PointAt = (u, v) => readAndFree(adaptor.Value(u, v));
  let surface = ELEMENTARY[adaptor.GetType()]?.(pointAt);
  if (!surface) return recognised(pointAt, inner(200));
  const probes = inner(1).map(([u, v]) => pointAt(u, v));
  // A cone has two halves, and the face is on one. Of a torus that crosses its axis, we can state only the outer part.
  if (surface.kind === "cone" && maxDeviation(surface, probes) > TOLERANCE)
    surface = { ...surface, axis: negate(surface.axis) };
  return { surface: maxDeviation(surface, probes) > TOLERANCE ? undefined : surface, noise: PRINTING_NOISE };
}
