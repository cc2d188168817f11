// Groups a mesh's triangles into facets: connected sets of triangles in one plane. A facet is either a whole planar
// face or a piece of a curved face.
import {
  add,
  areaVector,
  centreOf,
  DEGREE,
  distance,
  dot,
  item,
  norm,
  subtract,
  type Triangle,
  unit,
  type Vec3,
} from "@manyview/geometry";
import { edgeKey, edgesAround, indicesIn, neighbouring, positionsOf } from "../boundary/boundary.ts";
import type { WeldedMesh } from "./weld.ts";

/** Facets of one curved face meet at less than this. So ten sides make a coarse cylinder, and nine a polygon. */
export const SHARP_ANGLE = 37 * DEGREE;

/** Far from a facet's first triangle, a point may be up to this many times the noise off the plane. */
const MAX_NOISE_GROWTH = 4;

export interface Facet {
  readonly triangles: readonly Triangle[];
  readonly corners: readonly Vec3[];
  readonly at: Vec3;
  readonly normal: Vec3;
  readonly area: number;
  /** The neighbours that it meets at less than `SHARP_ANGLE`, each with the length of the shared edge. */
  readonly smoothNeighbours: Map<Facet, number>;
}

/** The largest first. `noise` is how far a point may be off its plane. */
export function facetsOf({ points, triangles }: WeldedMesh, noise: number): Facet[] {
  const areas = triangles.map((triangle) => areaVector(positionsOf(points, triangle)));
  const sizes = areas.map(norm);
  const byEdge = new Map<number, number>();
  for (const [index, triangle] of triangles.entries())
    for (const [from, to] of edgesAround(triangle)) byEdge.set(edgeKey(from, to), index);

  const taken = new Uint8Array(triangles.length);
  const facetFrom = (seed: number): Facet => {
    const members = [item(triangles, seed)];
    const origin = centreOf(positionsOf(points, item(triangles, seed)));
    let area = item(areas, seed);
    taken[seed] = 1;
    for (const triangle of members)
      for (const [from, to] of edgesAround(triangle)) {
        const index = byEdge.get(edgeKey(to, from));
        if (index === undefined || taken[index]) continue;
        const [next, normal] = [item(triangles, index), unit(area)];
        // The plane is less accurate far from the triangles that it was computed from.
        const isInPlane = (point: Vec3): boolean =>
          Math.abs(dot(subtract(point, origin), normal)) <
          noise * Math.min(MAX_NOISE_GROWTH, 1 + distance(point, origin) / Math.sqrt(norm(area)));
        if (!positionsOf(points, next).every(isInPlane)) continue;
        taken[index] = 1;
        members.push(next);
        area = add(area, item(areas, index));
      }
    const corners = positionsOf(points, indicesIn(members));
    const normal = norm(area) > 0 ? unit(area) : area;
    return {
      triangles: members,
      corners,
      at: centreOf(corners),
      normal,
      area: norm(area),
      smoothNeighbours: new Map(),
    };
  };
  const seeds = [...sizes.keys()].sort((a, b) => item(sizes, b) - item(sizes, a));
  const facets = seeds.flatMap((seed) => (taken[seed] ? [] : facetFrom(seed))).sort((a, b) => b.area - a.area);

  for (const [i, j, from, to] of neighbouring(facets)) {
    const [a, b] = [item(facets, i), item(facets, j)];
    if (dot(a.normal, b.normal) < Math.cos(SHARP_ANGLE)) continue;
    const length = (a.smoothNeighbours.get(b) ?? 0) + distance(item(points, from), item(points, to));
    a.smoothNeighbours.set(b, length);
    b.smoothNeighbours.set(a, length);
  }
  return facets;
}
