// Joins the loose triangles of an STL file at their corners.
import {
  AXES,
  distance,
  getOrCreate,
  item,
  perAxis,
  RESOLUTION,
  TOLERANCE,
  type Triangle,
  type Vec3,
} from "@manyview/geometry";
import { edgeKey, edgesAround, hasThreeCorners, renumbered } from "../boundary/boundary.ts";

/** The widths of crack to close, in mm. A wider one is tried only if the mesh is still open. */
const WELD_TOLERANCES = [TOLERANCE, RESOLUTION, 10 * RESOLUTION];

/** Two copies of a corner can differ by twice the noise on each of three axes, which is less than this in all. */
const NOISE_FACTOR = 4;

export interface WeldedMesh {
  readonly points: readonly Vec3[];
  readonly triangles: readonly Triangle[];
}

/** The edges that belong to an odd number of triangles, whatever their orientation. */
export function cracksOf(triangles: readonly Triangle[]): [number, number][] {
  const odd = new Map<number, [number, number]>();
  for (const triangle of triangles)
    for (const edge of edgesAround(triangle)) {
      const key = edgeKey(Math.min(...edge), Math.max(...edge));
      if (!odd.delete(key)) odd.set(key, edge);
    }
  return [...odd.values()];
}

/** Merges each candidate into the first earlier candidate that is within `tolerance`. */
function mergeNearPoints(
  { points, triangles }: WeldedMesh,
  candidates: Iterable<number>,
  tolerance: number,
): WeldedMesh {
  const cells = new Map<string, number[]>();
  const mergedInto = new Map<number, number>();
  for (const index of candidates) {
    const point = item(points, index);
    // Grid cells are twice the tolerance wide, so every near point is in the eight cells around the nearest grid
    // corner.
    const corner = perAxis((axis) => Math.round(point[axis] / (2 * tolerance)));
    const around = Array.from({ length: 8 }, (_, i) => AXES.map((axis) => corner[axis] - ((i >> axis) & 1)).join());
    const target = around
      .flatMap((key) => cells.get(key) ?? [])
      .find((other) => distance(item(points, other), point) <= tolerance);
    if (target !== undefined) mergedInto.set(index, target);
    else getOrCreate(cells, point.map((value) => Math.floor(value / (2 * tolerance))).join(), () => []).push(index);
  }
  const joined = triangles.map((triangle) => renumbered(triangle, (index) => mergedInto.get(index) ?? index));
  return { points, triangles: joined.filter(hasThreeCorners) };
}

/** Joins equal corners. Then joins near ones, but only along cracks, so that a closed mesh loses no detail. */
export function weld(coordinates: readonly number[], noise: number): WeldedMesh {
  const points: Vec3[] = [];
  const indices = new Map<string, number>();
  const cornerAt = (at: number): number => {
    const point = perAxis((axis) => item(coordinates, at + axis));
    return getOrCreate(indices, point.join(), () => points.push(point) - 1);
  };
  const triangles = Array.from(
    { length: coordinates.length / 9 },
    (_, i): Triangle => [cornerAt(9 * i), cornerAt(9 * i + 3), cornerAt(9 * i + 6)],
  );
  let mesh: WeldedMesh = { points, triangles: triangles.filter(hasThreeCorners) };
  for (const tolerance of WELD_TOLERANCES) {
    const cracks = cracksOf(mesh.triangles);
    if (cracks.length === 0) break;
    mesh = mergeNearPoints(mesh, new Set(cracks.flat()), Math.max(tolerance, NOISE_FACTOR * noise));
  }
  return mesh;
}
