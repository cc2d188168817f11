// Splits the mesh of a solid into connected lumps, each with the closed voids inside it.
import {
  cross,
  DisjointSets,
  dot,
  type Facet,
  getOrCreate,
  item,
  maxBy,
  norm,
  type SolidMesh,
  subtract,
  sum,
  TOLERANCE,
  type Vec3,
} from "@manyview/geometry";

export type Triangle = readonly [Vec3, Vec3, Vec3];

export interface Shell {
  readonly facets: Map<Facet, Triangle[]>;
  /** A point on the shell. */
  readonly point: Vec3;
  volume: number;
  area: number;
}

/** A thinner shell comes from rounding in the kernel. */
const MIN_THICKNESS = TOLERANCE / 100;

function shellsOf({ points, corners, facets }: SolidMesh): Shell[] {
  const sets = new DisjointSets(points.length);
  for (let at = 0; at < corners.length; at += 3) {
    sets.join(item(corners, at), item(corners, at + 1));
    sets.join(item(corners, at), item(corners, at + 2));
  }
  const shells = new Map<number, Shell>();
  for (let at = 0; at < corners.length; at += 3) {
    const first = item(corners, at);
    const a = item(points, first);
    const b = item(points, item(corners, at + 1));
    const c = item(points, item(corners, at + 2));
    const shell = getOrCreate(shells, sets.find(first), () => ({ facets: new Map(), point: a, volume: 0, area: 0 }));
    const twiceArea = cross(subtract(b, a), subtract(c, a));
    shell.volume += dot(subtract(a, shell.point), twiceArea) / 6;
    shell.area += norm(twiceArea) / 2;
    getOrCreate(shell.facets, item(facets, at / 3), () => []).push([a, b, c]);
  }
  return [...shells.values()].filter(({ volume, area }) => 2 * Math.abs(volume) > MIN_THICKNESS * area);
}

/** By the solid angle that the shell subtends. */
function encloses({ facets }: Shell, point: Vec3): boolean {
  const angle = sum([...facets.values()].flat(), (triangle) => {
    const [a, b, c] = [subtract(triangle[0], point), subtract(triangle[1], point), subtract(triangle[2], point)];
    const [la, lb, lc] = [norm(a), norm(b), norm(c)];
    return 2 * Math.atan2(dot(a, cross(b, c)), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
  });
  return angle > 2 * Math.PI;
}

export function lumpsOf(mesh: SolidMesh): Shell[] {
  const shells = shellsOf(mesh);
  const lumps = shells.filter(({ volume }) => volume > 0);
  const voids = shells
    .filter(({ volume }) => volume < 0)
    .map((voidShell) => {
      const around = lumps.length > 1 ? lumps.filter((lump) => encloses(lump, voidShell.point)) : lumps;
      return { voidShell, lump: maxBy(around, ({ volume }) => -volume) };
    });
  for (const { voidShell, lump } of voids) {
    if (!lump) continue;
    lump.volume += voidShell.volume;
    for (const [facet, triangles] of voidShell.facets)
      lump.facets.set(facet, [...(lump.facets.get(facet) ?? []), ...triangles]);
  }
  return lumps;
}
