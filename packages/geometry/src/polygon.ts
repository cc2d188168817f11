// Convex polygons in space. Faces are made of these.
import { item } from "./lists.ts";
import { heightAbove, type Plane, plane } from "./surface.ts";
import { add, between, cross, distance, dot, norm, scale, subtract, type Vec3 } from "./vector.ts";

/** Corners in order. An empty list is no polygon. */
export type Polygon = readonly Vec3[];

/** The normal, as long as the polygon's area. */
export function areaVector(polygon: Polygon): Vec3 {
  const first = polygon[0];
  let total: Vec3 = [0, 0, 0];
  for (let i = 2; first && i < polygon.length; i++)
    total = add(total, cross(subtract(item(polygon, i - 1), first), subtract(item(polygon, i), first)));
  return scale(total, 0.5);
}

export const areaOf = (polygon: Polygon): number => norm(areaVector(polygon));

export const centreOf = (polygon: Polygon): Vec3 => scale(polygon.reduce(add), 1 / polygon.length);

export const edgesOf = (polygon: Polygon): [Vec3, Vec3][] =>
  polygon.map((corner, i) => [corner, item(polygon, (i + 1) % polygon.length)]);

/** Whether a circle of about this diameter fits in the polygon. */
export function widerThan(polygon: Polygon, width: number): boolean {
  let perimeter = 0;
  for (let i = 0; i < polygon.length; i++)
    perimeter += distance(item(polygon, i), item(polygon, (i + 1) % polygon.length));
  return 4 * areaOf(polygon) > width * perimeter;
}

/** What lies at most `margin` in front of the plane. A polygon that is not cut is returned itself. */
export function clip(polygon: Polygon, by: Plane, margin = 0): Polygon {
  let above = 0;
  for (const corner of polygon) if (heightAbove(by, corner) > margin) above++;
  if (above === 0) return polygon;
  if (above === polygon.length) return [];
  const kept: Vec3[] = [];
  let from = item(polygon, polygon.length - 1);
  let fromHeight = heightAbove(by, from) - margin;
  for (const to of polygon) {
    const toHeight = heightAbove(by, to) - margin;
    if (fromHeight > 0 !== toHeight > 0) kept.push(between(from, to, fromHeight / (fromHeight - toHeight)));
    if (toHeight <= 0) kept.push(to);
    from = to;
    fromHeight = toHeight;
  }
  return kept;
}

/** What lies within a convex solid, given by its planes, grown by `margin`. */
export function clipTo(polygon: Polygon, planes: readonly Plane[], margin = 0): Polygon {
  let rest = polygon;
  for (const each of planes) {
    rest = clip(rest, each, margin);
    if (rest.length === 0) break;
  }
  return rest;
}

/** The sides of the endless prism that a polygon sweeps along `direction`. */
export function prismPlanes(polygon: Polygon, direction: Vec3): Plane[] {
  const up = dot(areaVector(polygon), direction) > 0 ? 1 : -1;
  return edgesOf(polygon).flatMap(([from, to]) => {
    const outward = cross(subtract(to, from), direction);
    const length = norm(outward);
    return length > 0 ? [plane(from, scale(outward, up / length))] : [];
  });
}

export function distanceToSegment(from: Vec3, to: Vec3, point: Vec3): number {
  const way = subtract(to, from);
  const share = dot(subtract(point, from), way) / dot(way, way);
  return distance(between(from, to, share > 0 ? Math.min(share, 1) : 0), point);
}

/** How far a point is from the nearest one of the polygon. */
export function distanceTo(polygon: Polygon, point: Vec3): number {
  const normal = areaVector(polygon);
  const sides = prismPlanes(polygon, normal);
  if (sides.length > 2 && sides.every((side) => heightAbove(side, point) <= 0))
    return Math.abs(dot(subtract(point, item(polygon, 0)), normal)) / norm(normal);
  return Math.min(...edgesOf(polygon).map(([from, to]) => distanceToSegment(from, to, point)));
}
