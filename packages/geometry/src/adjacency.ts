// Which polygons hang together. Neighbours need not share corners: they may come from different meshes.
import { type Bounds, boundsOf, meet, unite } from "./bounds.ts";
import { DisjointSets, ensure, item } from "./lists.ts";
import { edgesOf, type Polygon } from "./polygon.ts";
import { RESOLUTION } from "./tolerances.ts";
import { along, distance, dot, subtract, unit, type Vec3 } from "./vector.ts";

export interface Stretch {
  readonly from: Vec3;
  readonly to: Vec3;
}

export interface Edge extends Stretch {
  readonly bounds: Bounds;
}

/** Faces stop short of their edges by half a tolerance, and by many times that where they meet at a shallow angle. */
const SEAM = 2 * RESOLUTION;

/** The edges that no two of the polygons share, corner for corner. */
export function outlineOf(polygons: readonly Polygon[]): Edge[] {
  const open = new Map<Vec3, Set<Vec3>>();
  for (const polygon of polygons)
    for (const [from, to] of edgesOf(polygon))
      if (!open.get(to)?.delete(from)) ensure(open, from, () => new Set()).add(to);
  return [...open].flatMap(([from, ends]) => [...ends].map((to) => ({ from, to, bounds: boundsOf([from, to]) })));
}

/** Where two edges run along each other, if they do. */
export function sharedStretch(a: Edge, b: Edge): Stretch | undefined {
  if (!meet(a.bounds, b.bounds, SEAM)) return undefined;
  const length = distance(a.from, a.to);
  if (length < SEAM) return undefined;
  const direction = unit(subtract(a.to, a.from));
  const [start, end] = [dot(subtract(b.from, a.from), direction), dot(subtract(b.to, a.from), direction)];
  const [low, high] = [Math.max(0, Math.min(start, end)), Math.min(length, Math.max(start, end))];
  const gapAt = (at: number): number =>
    distance(along(a.from, direction, at), along(b.from, subtract(b.to, b.from), (at - start) / (end - start)));
  if (!(high - low > 2 * SEAM && gapAt(low) < SEAM && gapAt(high) < SEAM)) return undefined;
  return { from: along(a.from, direction, low), to: along(a.from, direction, high) };
}

/** Polygons that hang together by their corners. */
interface Island {
  readonly polygons: readonly Polygon[];
  readonly edges: readonly Edge[];
  readonly bounds: Bounds;
}

const islandCache = new WeakMap<readonly Polygon[], Island[]>();

function islandsOf(mesh: readonly Polygon[]): Island[] {
  const sets = new DisjointSets(mesh.length);
  const firstAt = new Map<Vec3, number>();
  for (const [index, polygon] of mesh.entries())
    for (const corner of polygon)
      sets.join(
        index,
        ensure(firstAt, corner, () => index),
      );
  return sets.groups(mesh).map((polygons) => {
    const edges = outlineOf(polygons);
    return { polygons, edges, bounds: unite(edges.map(({ bounds }) => bounds)) };
  });
}

function touch(a: Island, b: Island): boolean {
  const near = b.edges.filter(({ bounds }) => meet(bounds, a.bounds, SEAM));
  return a.edges.some((edge) => meet(edge.bounds, b.bounds, SEAM) && near.some((other) => sharedStretch(edge, other)));
}

/** Parts the polygons of some meshes into the groups that are joined along edges. A mesh's own joins are remembered. */
export function connectedGroups(meshes: readonly (readonly Polygon[])[]): Polygon[][] {
  const islands = meshes.flatMap((mesh) => ensure(islandCache, mesh, () => islandsOf(mesh)));
  const sets = new DisjointSets(islands.length);
  for (const [index, a] of islands.entries())
    for (let other = 0; other < index; other++) {
      const b = item(islands, other);
      if (meet(a.bounds, b.bounds, SEAM) && sets.find(index) !== sets.find(other) && touch(a, b))
        sets.join(index, other);
    }
  return sets.groups(islands).map((group) => group.flatMap(({ polygons }) => polygons));
}
