// Removes triangles that have no area, and keeps the mesh closed.
import { areaOf, DisjointSets, distance, groupBy, item, type Triangle, type Vec3 } from "@manyview/geometry";
import {
  type Boundary,
  compacted,
  edgeKey,
  edgesAround,
  hasThreeCorners,
  positionsOf,
  renumbered,
} from "./boundary.ts";

interface FaceTriangle {
  corners: Triangle;
  face: number;
}

/** Removing one sliver can make another, but this rarely repeats for long. */
const MAX_ROUNDS = 12;

/** A triangle is a cap if its height is less than the shortest allowed edge divided by this. */
const CAP_HEIGHT_DIVISOR = 10;

/** A fin is two triangles that lie back to back. They enclose nothing, so both are removed. */
function withoutFins(mesh: readonly FaceTriangle[]): FaceTriangle[] {
  const byEdge = new Map<number, FaceTriangle>();
  const fins = new Set<FaceTriangle>();
  for (const triangle of mesh) {
    const [a, b, c] = triangle.corners;
    const other = byEdge.get(edgeKey(b, a));
    if (other?.corners.includes(c) && !fins.has(other)) fins.add(triangle).add(other);
    else for (const [from, to] of edgesAround(triangle.corners)) byEdge.set(edgeKey(from, to), triangle);
  }
  return mesh.filter((triangle) => !fins.has(triangle));
}

/** A needle is a triangle with a very short edge. That edge is collapsed to one point. */
function withoutNeedles(points: readonly Vec3[], mesh: readonly FaceTriangle[], minEdge: number): FaceTriangle[] {
  const same = new DisjointSets(points.length);
  for (const { corners } of mesh)
    for (const [from, to] of edgesAround(corners))
      if (distance(item(points, from), item(points, to)) < minEdge) same.join(from, to);
  return withoutFins(
    mesh
      .map(({ corners, face }) => ({ corners: renumbered(corners, (index) => same.find(index)), face }))
      .filter(({ corners }) => hasThreeCorners(corners)),
  );
}

/** A cap is a triangle with a corner almost on its longest edge. That edge is flipped. Returns whether any was. */
function flipCaps(points: readonly Vec3[], mesh: readonly FaceTriangle[], minEdge: number): boolean {
  const lengthOf = ([from, to]: [number, number]): number => distance(item(points, from), item(points, to));
  const baseOf = ({ corners }: FaceTriangle): [number, number] =>
    edgesAround(corners).reduce((longest, edge) => (lengthOf(edge) > lengthOf(longest) ? edge : longest));
  const isCap = (triangle: FaceTriangle): boolean =>
    2 * areaOf(positionsOf(points, triangle.corners)) < minEdge * lengthOf(baseOf(triangle));
  const caps = mesh.filter(isCap).sort((a, b) => lengthOf(baseOf(b)) - lengthOf(baseOf(a)));
  if (caps.length === 0) return false;

  const byEdge = new Map<number, FaceTriangle>();
  const register = (triangle: FaceTriangle): void => {
    for (const [from, to] of edgesAround(triangle.corners)) byEdge.set(edgeKey(from, to), triangle);
  };
  const apexOf = ({ corners }: FaceTriangle, a: number, b: number): number =>
    corners[0] + corners[1] + corners[2] - a - b;
  mesh.forEach(register);
  let flipped = false;
  for (const cap of caps) {
    const [a, b] = baseOf(cap);
    const other = byEdge.get(edgeKey(b, a));
    if (!other || !isCap(cap)) continue;
    const [c, d] = [apexOf(cap, a, b), apexOf(other, a, b)];
    if (c === d || byEdge.has(edgeKey(c, d))) continue;
    byEdge.delete(edgeKey(a, b));
    byEdge.delete(edgeKey(b, a));
    [cap.corners, cap.face, other.corners] = [[c, a, d], other.face, [b, c, d]];
    [cap, other].forEach(register);
    flipped = true;
  }
  return flipped;
}

/** Afterwards no edge is shorter than `minEdge`, and normally no cap is left. */
export function withoutSlivers({ points, faces }: Boundary, minEdge: number): Boundary {
  let mesh = faces.flatMap(({ triangles }, face) => triangles.map((corners) => ({ corners, face })));
  mesh = withoutNeedles(points, mesh, minEdge);
  for (let round = 0; round < MAX_ROUNDS && flipCaps(points, mesh, minEdge / CAP_HEIGHT_DIVISOR); round++)
    mesh = withoutNeedles(points, mesh, minEdge);
  const byFace = groupBy(mesh, ({ face }) => face);
  return compacted({
    points,
    faces: faces.map((face, index) => ({ ...face, triangles: byFace.get(index)?.map(({ corners }) => corners) ?? [] })),
  });
}
