// Which polygons hang together. Neighbours need not share corners: they may come from different meshes.
import { type Bounds, boundsOf, meet } from "./bounds.ts";
import { DisjointSets, ensure, item } from "./lists.ts";
import { edgesOf, type Polygon, widerThan } from "./polygon.ts";
import { CHORD_TOLERANCE, HAIRLINE, RESOLUTION } from "./tolerances.ts";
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

/** The edges that no two of the polygons share, corner for corner. `shared` is told of those that two do. */
export function outlineOf(
  polygons: readonly Polygon[],
  shared?: (a: number, b: number, length: number) => void,
): Edge[] {
  const open = new Map<Vec3, Map<Vec3, number>>();
  for (const [index, polygon] of polygons.entries())
    for (const [from, to] of edgesOf(polygon)) {
      const other = open.get(to)?.get(from);
      if (other === undefined) ensure(open, from, () => new Map()).set(to, index);
      else if (open.get(to)?.delete(from)) shared?.(index, other, distance(from, to));
    }
  return [...open].flatMap(([from, ends]) =>
    [...ends.keys()].map((to) => ({ from, to, bounds: boundsOf([from, to]) })),
  );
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

/** Polygons that hang together by edges that they share. */
interface Island {
  readonly polygons: readonly Polygon[];
  readonly edges: readonly Edge[];
  readonly touches: WeakMap<Island, boolean>;
  readonly bounds: Bounds;
}

const islandCache = new WeakMap<readonly Polygon[], Island[]>();

/** Neither a neck nor a hairline joins anything: both are what is left where faces meet only at a point or an edge. */
function islandsOf(mesh: readonly Polygon[]): Island[] {
  const sets = new DisjointSets(mesh.length);
  const whole = outlineOf(mesh, (a, b, length) => length > HAIRLINE && sets.join(a, b));
  const groups = sets.groups(mesh);
  return groups
    .filter((polygons) => polygons.some((polygon) => widerThan(polygon, HAIRLINE)))
    .map((polygons) => {
      const edges = groups.length === 1 ? whole : outlineOf(polygons);
      return { polygons, edges, touches: new WeakMap(), bounds: boundsOf(edges.map(({ from }) => from)) };
    });
}

function touch(a: Island, b: Island): boolean {
  return (
    b.touches.get(a) ??
    ensure(a.touches, b, () => {
      const near = b.edges.filter(({ bounds }) => meet(bounds, a.bounds, SEAM));
      return a.edges.some(
        (edge) => meet(edge.bounds, b.bounds, SEAM) && near.some((other) => sharedStretch(edge, other)),
      );
    })
  );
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
  // A speck has no edge long enough to be joined by, so it goes with one neighbour.
  const isSpeck = ({ bounds }: Island): boolean => distance(bounds.min, bounds.max) < CHORD_TOLERANCE;
  for (const group of sets.groups([...islands.entries()])) {
    const [index, speck] = item(group, 0);
    if (!group.every(([, island]) => isSpeck(island))) continue;
    const host = islands.findIndex((island) => !isSpeck(island) && meet(island.bounds, speck.bounds, CHORD_TOLERANCE));
    if (host >= 0) sets.join(index, host);
  }
  return sets.groups(islands).map((group) => group.flatMap(({ polygons }) => polygons));
}
