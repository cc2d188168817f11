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
import type { Analytic, Region } from "../boundary/boundary.ts";
import { FORMS, fit, misfitOf } from "../fit/fit.ts";
import { taken } from "./open-cascade.ts";

type Chart = (u: number, v: number) => Vec3;

/** What is lost when a file's numbers are printed, and turned into mm. */
const PRINTING_NOISE = 1e-6;

/** How near a spline must keep to a simple surface to be taken for it. */
const LIKENESS = 2 * TOLERANCE;

/** The circle that u draws at one v. */
function circleAt(chart: Chart, v: number): { centre: Vec3; radius: number; axis: Vec3 } {
  const [east, north, west] = [chart(0, v), chart(Math.PI / 2, v), chart(Math.PI, v)];
  const centre = between(east, west);
  return { centre, radius: distance(east, centre), axis: unit(cross(subtract(east, centre), subtract(north, centre))) };
}

/** The bindings do not give the numbers of every surface, but a few of its points do, exactly. */
const ELEMENTARY: Partial<Record<GeomAbs_SurfaceType, (chart: Chart) => Analytic | undefined>> = {
  GeomAbs_Plane(chart) {
    const origin = chart(0, 0);
    return plane(origin, unit(cross(subtract(chart(1e3, 0), origin), subtract(chart(0, 1e3), origin))));
  },
  GeomAbs_Cylinder(chart) {
    const { centre, radius } = circleAt(chart, 0);
    const axis = unit(subtract(chart(0, 1e3), chart(0, 0)));
    return { kind: "cylinder", point: centre, axis, radius, convex: true };
  },
  GeomAbs_Cone(chart) {
    const [near, far] = [circleAt(chart, 0), circleAt(chart, 1e3)];
    const [axis, ruling] = [unit(subtract(far.centre, near.centre)), subtract(chart(0, 1e3), chart(0, 0))];
    const halfAngle = Math.atan2(norm(cross(ruling, axis)), dot(ruling, axis));
    const apexAt = (sense: number): Vec3 => along(near.centre, axis, (sense * near.radius) / Math.tan(halfAngle));
    const offRuling = (apex: Vec3): number => norm(cross(subtract(apex, chart(0, 0)), ruling));
    const point = offRuling(apexAt(1)) < offRuling(apexAt(-1)) ? apexAt(1) : apexAt(-1);
    return { kind: "cone", point, axis, halfAngle, convex: true };
  },
  GeomAbs_Sphere(chart) {
    const { centre, radius, axis } = circleAt(chart, 0);
    return { kind: "torus", point: centre, axis, radius: 0, minorRadius: radius, convex: true };
  },
  GeomAbs_Torus(chart) {
    const { centre, radius, axis } = circleAt(chart, 0);
    const minorRadius = distance(chart(0, 0), chart(0, Math.PI)) / 2;
    return { kind: "torus", point: centre, axis, radius: Math.max(0, radius - minorRadius), minorRadius, convex: true };
  },
};

export const isElementary = (adaptor: BRepAdaptor_Surface): boolean => adaptor.GetType() in ELEMENTARY;

/** A spline, an extrusion or a revolution may be a simple surface in disguise. */
function recognised(chart: Chart, places: readonly Vec2[]): Omit<Region, "triangles"> {
  const step = 1e-6;
  const points = places.map(([u, v]) => chart(u, v));
  const normals = places
    .map(([u, v]) => {
      const at = chart(u, v);
      return { at, normal: unit(cross(subtract(chart(u + step, v), at), subtract(chart(u, v + step), at))) };
    })
    .filter(({ normal }) => norm(normal) > 0);
  for (const form of normals.length > 0 ? FORMS : []) {
    const surface = fit(form, { points, normals }, LIKENESS);
    if (surface) return { surface, noise: Math.max(PRINTING_NOISE, 4 * misfitOf(surface, points)) };
  }
  return { surface: undefined, noise: 0 };
}

/** It may face either way. `inner` gives parameters of points within the face, at least one and spread over it. */
export function surfaceOf(adaptor: BRepAdaptor_Surface, inner: (most: number) => Vec2[]): Omit<Region, "triangles"> {
  const chart: Chart = (u, v) => taken(adaptor.Value(u, v));
  let surface = ELEMENTARY[adaptor.GetType()]?.(chart);
  if (!surface) return recognised(chart, inner(200));
  const probes = inner(1).map(([u, v]) => chart(u, v));
  // A cone has two halves, and the face is on one. Of a torus that crosses its axis, we can state only the outer part.
  if (surface.kind === "cone" && misfitOf(surface, probes) > TOLERANCE)
    surface = { ...surface, axis: negate(surface.axis) };
  return { surface: misfitOf(surface, probes) > TOLERANCE ? undefined : surface, noise: PRINTING_NOISE };
}
