// Removes triangles that have no area, and keeps the mesh closed.
import { areaOf, DisjointSets, distance, groupBy, item, maxBy, type Triangle, type Vec3 } from "@manyview/geometry";
import {
  type Boundary,
  compacted,
  edgeKey,
  edgesAround,
  hasThreeCorners,
  positionsOf,
  renumbered,
} from "./boundary.ts";

interface Tile {
  corners: Triangle;
  face: number;
}

/** Mending one sliver can make another, but rarely for long. */
const MOST_ROUNDS = 12;

/** Two triangles that lie back to back enclose nothing. */
function withoutFins(tiles: readonly Tile[]): Tile[] {
  const byEdge = new Map<number, Tile>();
  const fins = new Set<Tile>();
  for (const tile of tiles) {
    const [a, b, c] = tile.corners;
    const other = byEdge.get(edgeKey(b, a));
    if (other?.corners.includes(c) && !fins.has(other)) fins.add(tile).add(other);
    else for (const [from, to] of edgesAround(tile.corners)) byEdge.set(edgeKey(from, to), tile);
  }
  return tiles.filter((tile) => !fins.has(tile));
}

/** A needle has a short edge, whose ends become one point. */
function withoutNeedles(points: readonly Vec3[], tiles: readonly Tile[], least: number): Tile[] {
  const same = new DisjointSets(points.length);
  for (const { corners } of tiles)
    for (const [from, to] of edgesAround(corners))
      if (distance(item(points, from), item(points, to)) < least) same.join(from, to);
  return withoutFins(
    tiles
      .map(({ corners, face }) => ({ corners: renumbered(corners, (index) => same.find(index)), face }))
      .filter(({ corners }) => hasThreeCorners(corners)),
  );
}

/** A cap has a corner on its longest edge. The triangle across that edge is split there. Tells whether any was. */
function flipCaps(points: readonly Vec3[], tiles: readonly Tile[], least: number): boolean {
  const lengthOf = ([from, to]: [number, number]): number => distance(item(points, from), item(points, to));
  const baseOf = ({ corners }: Tile): [number, number] => maxBy(edgesAround(corners), lengthOf) ?? [0, 0];
  const isCap = (tile: Tile): boolean => 2 * areaOf(positionsOf(points, tile.corners)) < least * lengthOf(baseOf(tile));
  const caps = tiles.filter(isCap).sort((a, b) => lengthOf(baseOf(b)) - lengthOf(baseOf(a)));
  if (caps.length === 0) return false;

  const byEdge = new Map<number, Tile>();
  const enter = (tile: Tile): void => {
    for (const [from, to] of edgesAround(tile.corners)) byEdge.set(edgeKey(from, to), tile);
  };
  const apexOf = ({ corners }: Tile, a: number, b: number): number => corners[0] + corners[1] + corners[2] - a - b;
  tiles.forEach(enter);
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
    [cap, other].forEach(enter);
    flipped = true;
  }
  return flipped;
}

/** No edge is left shorter than `least`, and as a rule no triangle narrower than a tenth of that. */
export function withoutSlivers({ points, faces }: Boundary, least: number): Boundary {
  let tiles = faces.flatMap(({ triangles }, face) => triangles.map((corners) => ({ corners, face })));
  tiles = withoutNeedles(points, tiles, least);
  for (let round = 0; round < MOST_ROUNDS && flipCaps(points, tiles, least / 10); round++)
    tiles = withoutNeedles(points, tiles, least);
  const byFace = groupBy(tiles, ({ face }) => face);
  return compacted({
    points,
    faces: faces.map((face, index) => ({ ...face, triangles: byFace.get(index)?.map(({ corners }) => corners) ?? [] })),
  });
}
