// The mesh of a solid during import or export: triangles that share their points, grouped into faces.
import {
  areaVector,
  dot,
  type FreeSurface,
  item,
  type Surface,
  sum,
  type Triangle,
  type Vec3,
} from "@manyview/geometry";

export type AnalyticSurface = Exclude<Surface, FreeSurface>;

export interface BoundaryFace {
  readonly surface: AnalyticSurface | undefined;
  /** How far the surface's numbers may be from their intended values, in mm. */
  readonly noise: number;
  /** Anticlockwise from outside. */
  readonly triangles: readonly Triangle[];
}

export interface Boundary {
  readonly points: readonly Vec3[];
  readonly faces: readonly BoundaryFace[];
}

export const positionsOf = (points: readonly Vec3[], indices: readonly number[]): Vec3[] =>
  indices.map((index) => item(points, index));

export function indicesIn(triangles: readonly Triangle[]): number[] {
  const indices = new Set<number>();
  for (const [a, b, c] of triangles) indices.add(a).add(b).add(c);
  return [...indices];
}

export const renumbered = ([a, b, c]: Triangle, number: (index: number) => number): Triangle => [
  number(a),
  number(b),
  number(c),
];

export const reversed = ([a, b, c]: Triangle): Triangle => [a, c, b];

export const hasThreeCorners = ([a, b, c]: Triangle): boolean => a !== b && b !== c && c !== a;

export const edgesAround = ([a, b, c]: Triangle): [from: number, to: number][] => [
  [a, b],
  [b, c],
  [c, a],
];

/** A map key for a directed edge. It is exact for meshes of up to 2^26 points. */
export const edgeKey = (from: number, to: number): number => from * 2 ** 26 + to;

/** Negative for triangles that face inward. */
export const volumeWithin = (points: readonly Vec3[], triangles: readonly Triangle[]): number =>
  sum(triangles, (triangle) => dot(item(points, triangle[0]), areaVector(positionsOf(points, triangle)))) / 3;

/** The edges that are used more often in one direction than in the other. A closed mesh has none. */
export function openEdges(triangles: readonly Triangle[]): [from: number, to: number][] {
  const excess = new Map<number, number>();
  for (const triangle of triangles)
    for (const [from, to] of edgesAround(triangle)) {
      const key = edgeKey(Math.min(from, to), Math.max(from, to));
      const count = (excess.get(key) ?? 0) + Math.sign(to - from);
      if (count === 0) excess.delete(key);
      else excess.set(key, count);
    }
  return [...excess].map(([key, count]) => {
    const [low, high] = [Math.floor(key / edgeKey(1, 0)), key % edgeKey(1, 0)];
    return count > 0 ? [low, high] : [high, low];
  });
}

/** Each pair of groups that have an edge in common, once for each such edge. */
export function* neighbouring(
  groups: readonly { readonly triangles: readonly Triangle[] }[],
): Generator<[a: number, b: number, from: number, to: number]> {
  const owners = new Map<number, number>();
  for (const [index, { triangles }] of groups.entries())
    for (const triangle of triangles)
      for (const [from, to] of edgesAround(triangle)) {
        const other = owners.get(edgeKey(to, from));
        if (other === undefined) owners.set(edgeKey(from, to), index);
        else if (owners.delete(edgeKey(to, from)) && other !== index) yield [other, index, from, to];
      }
}

/** Removes empty faces and unused points. */
export function compacted({ points, faces }: Boundary): Boundary {
  const used = indicesIn(faces.flatMap(({ triangles }) => triangles));
  const numbers = new Int32Array(points.length);
  for (const [number, index] of used.entries()) numbers[index] = number;
  return {
    points: positionsOf(points, used),
    faces: faces
      .filter(({ triangles }) => triangles.length > 0)
      .map((face) => ({
        ...face,
        triangles: face.triangles.map((each) => renumbered(each, (index) => item(numbers, index))),
      })),
  };
}
