// Which polygons are connected. Neighbours need not share corners: they may come from different meshes.
import { type Bounds, boundsOf, boundsOverlap } from "./bounds.ts";
import { DisjointSets, getOrCreate, item } from "./lists.ts";
import { edgesOf, type Polygon, widerThan } from "./polygon.ts";
import { CHORD_TOLERANCE, MIN_CONTACT_WIDTH, RESOLUTION } from "./tolerances.ts";
import { along, distance, dot, subtract, unit, type Vec3 } from "./vector.ts";

export interface LineSegment {
  readonly from: Vec3;
  readonly to: Vec3;
}

export interface Edge extends LineSegment {
  readonly bounds: Bounds;
}

/** Faces stop short of their edges by half a tolerance, and by many times that where they meet at a shallow angle. */
const EDGE_GAP = 2 * RESOLUTION;

/** The edges that no two of the polygons share, corner for corner. `shared` is told of those that two do. */
export function outlineOf(
  polygons: readonly Polygon[],
  shared?: (a: number, b: number, length: number) => void,
): Edge[] {
  const open = new Map<Vec3, Map<Vec3, number>>();
  for (const [index, polygon] of polygons.entries())
    for (const [from, to] of edgesOf(polygon)) {
      const other = open.get(to)?.get(from);
      if (other === undefined) getOrCreate(open, from, () => new Map()).set(to, index);
      else if (open.get(to)?.delete(from)) shared?.(index, other, distance(from, to));
    }
  return [...open].flatMap(([from, ends]) =>
    [...ends.keys()].map((to) => ({ from, to, bounds: boundsOf([from, to]) })),
  );
}

/** Where two edges run along each other, if they do. */
export function sharedSegment(a: Edge, b: Edge): LineSegment | undefined {
  if (!boundsOverlap(a.bounds, b.bounds, EDGE_GAP)) return undefined;
  const length = distance(a.from, a.to);
  if (length < EDGE_GAP) return undefined;
  const direction = unit(subtract(a.to, a.from));
  const [start, end] = [dot(subtract(b.from, a.from), direction), dot(subtract(b.to, a.from), direction)];
  const [low, high] = [Math.max(0, Math.min(start, end)), Math.min(length, Math.max(start, end))];
  const gapAt = (at: number): number =>
    distance(along(a.from, direction, at), along(b.from, subtract(b.to, b.from), (at - start) / (end - start)));
  if (!(high - low > 2 * EDGE_GAP && gapAt(low) < EDGE_GAP && gapAt(high) < EDGE_GAP)) return undefined;
  return { from: along(a.from, direction, low), to: along(a.from, direction, high) };
}

/** Polygons that are connected by shared edges. */
interface PolygonGroup {
  readonly polygons: readonly Polygon[];
  readonly edges: readonly Edge[];
  readonly touches: WeakMap<PolygonGroup, boolean>;
  readonly bounds: Bounds;
}

const groupCache = new WeakMap<readonly Polygon[], PolygonGroup[]>();

/**
 * Very short edges and very narrow polygons join nothing. They are left where faces meet only at a point or along a
 * line.
 */
function polygonGroupsOf(mesh: readonly Polygon[]): PolygonGroup[] {
  const sets = new DisjointSets(mesh.length);
  const whole = outlineOf(mesh, (a, b, length) => length > MIN_CONTACT_WIDTH && sets.join(a, b));
  const groups = sets.groups(mesh);
  return groups
    .filter((polygons) => polygons.some((polygon) => widerThan(polygon, MIN_CONTACT_WIDTH)))
    .map((polygons) => {
      const edges = groups.length === 1 ? whole : outlineOf(polygons);
      return { polygons, edges, touches: new WeakMap(), bounds: boundsOf(edges.map(({ from }) => from)) };
    });
}

function touch(a: PolygonGroup, b: PolygonGroup): boolean {
  return (
    b.touches.get(a) ??
    getOrCreate(a.touches, b, () => {
      const near = b.edges.filter(({ bounds }) => boundsOverlap(bounds, a.bounds, EDGE_GAP));
      return a.edges.some(
        (edge) => boundsOverlap(edge.bounds, b.bounds, EDGE_GAP) && near.some((other) => sharedSegment(edge, other)),
      );
    })
  );
}

/**
 * Splits the polygons of some meshes into the groups that are joined along edges. The groups within each mesh are
 * cached.
 */
export function connectedGroups(meshes: readonly (readonly Polygon[])[]): Polygon[][] {
  const connected = meshes.flatMap((mesh) => getOrCreate(groupCache, mesh, () => polygonGroupsOf(mesh)));
  const sets = new DisjointSets(connected.length);
  for (const [index, a] of connected.entries())
    for (let other = 0; other < index; other++) {
      const b = item(connected, other);
      if (boundsOverlap(a.bounds, b.bounds, EDGE_GAP) && sets.find(index) !== sets.find(other) && touch(a, b))
        sets.join(index, other);
    }
  // A tiny group has no edge long enough to join by, so it is added to one neighbour.
  const isTiny = ({ bounds }: PolygonGroup): boolean => distance(bounds.min, bounds.max) < CHORD_TOLERANCE;
  for (const group of sets.groups([...connected.entries()])) {
    const [index, tiny] = item(group, 0);
    if (!group.every(([, member]) => isTiny(member))) continue;
    const host = connected.findIndex(
      (member) => !isTiny(member) && boundsOverlap(member.bounds, tiny.bounds, CHORD_TOLERANCE),
    );
    if (host >= 0) sets.join(index, host);
  }
  return sets.groups(connected).map((group) => group.flatMap(({ polygons }) => polygons));
}
