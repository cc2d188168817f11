// The constrained Delaunay triangulation of a region of the plane.
import { createRequire } from "node:module";
import { item, type Triangle, type Vec2 } from "@manyview/geometry";
import Delaunator from "delaunator";
import { edgeKey, openEdges } from "./boundary.ts";

type Edge = readonly [from: number, to: number];

/**
 * Changes a triangulation so that it has these edges, and throws if they cross. The package gives its source as its
 * types. That does not pass this project's stricter checks, so it is not imported.
 */
const Constrainautor: new (mesh: { triangles: Uint32Array }, edges: readonly Edge[]) => unknown = createRequire(
  import.meta.url,
)("@kninnug/constrainautor");

const keyOf = ([from, to]: Edge): number => edgeKey(Math.min(from, to), Math.max(from, to));

/** Four points far around the others. They keep the straight sides of a region off the convex hull, and free of slivers. */
function frameAround(points: readonly Vec2[]): Vec2[] {
  const [x, y] = item(points, 0);
  const reach = 4 * points.reduce((most, [u, v]) => Math.max(most, Math.hypot(u - x, v - y)), 0);
  return [-reach, reach].flatMap((dx) => [-reach, reach].map((dy): Vec2 => [x + dx, y + dy]));
}

/**
 * Anticlockwise triangles for what the loops of `outline` enclose. Points that are on no loop become inner corners.
 * Undefined if the loops cross or touch each other.
 */
export function triangulated(points: readonly Vec2[], outline: readonly Edge[]): Triangle[] | undefined {
  const mesh = new Delaunator([...points, ...frameAround(points)].flat());
  try {
    new Constrainautor(mesh, outline);
  } catch {
    return undefined;
  }
  const borders = new Set(outline.map(keyOf));
  const cornersOf = (index: number): Triangle => [
    item(mesh.triangles, 3 * index),
    item(mesh.triangles, 3 * index + 2),
    item(mesh.triangles, 3 * index + 1),
  ];
  // A walk starts at the frame, which is outside, and changes sides at each border that it crosses.
  const isInside = new Map([[Math.floor(mesh.triangles.indexOf(points.length) / 3), false]]);
  for (const [index, inside] of isInside)
    for (const side of [0, 1, 2]) {
      const twin = item(mesh.halfedges, 3 * index + side);
      if (twin < 0 || isInside.has(Math.floor(twin / 3))) continue;
      const edge: Edge = [item(mesh.triangles, 3 * index + side), item(mesh.triangles, twin)];
      isInside.set(Math.floor(twin / 3), inside !== borders.has(keyOf(edge)));
    }
  const triangles = [...isInside].flatMap(([index, inside]) => (inside ? [cornersOf(index)] : []));
  const rim = openEdges(triangles);
  return rim.length === borders.size && rim.every((edge) => borders.has(keyOf(edge))) ? triangles : undefined;
}
