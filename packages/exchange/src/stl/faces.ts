// Recovers the faces of a solid from its triangles: curved ones, planes, and a few that gather all the rest.
import { centreOf, DisjointSets, dot, item, plane, reachable, sum, TOLERANCE, type Triangle } from "@manyview/geometry";
import { neighbouring, type Region } from "../boundary/boundary.ts";
import { misfitOf } from "../fit/fit.ts";
import { curvesOf } from "./curves.ts";
import { type Flat, flatsOf } from "./flats.ts";
import type { Curve } from "./growth.ts";
import type { Welded } from "./weld.ts";

/** Up to this many flats that meet smoothly are planes, such as a shallow roof. More are facets of something. */
const FEW_FLATS = 8;

/** Among facets, a flat with this many times the area of its usual neighbour is a plane all the same. */
const PROMINENCE = 12;

/** More lone triangles than this are a rough surface, not so many faces. */
const MOST_LONE_TRIANGLES = 200;

/** That of an arc of 45°. */
const SLIGHT_BULGE = 0.05;

/** No surface is taken to be less sure than this, in mm. */
const MOST_NOISE = 0.005;

function groupsOf(flats: ReadonlySet<Flat>, neighbours: (flat: Flat) => Iterable<Flat>): Flat[][] {
  const left = new Set(flats);
  const groups: Flat[][] = [];
  for (const start of left) {
    const group = [...reachable([start], (flat) => [...neighbours(flat)].filter((next) => left.has(next)))];
    for (const flat of group) left.delete(flat);
    groups.push(group);
  }
  return groups;
}

function standsOut({ area, smooth, triangles }: Flat): boolean {
  const areas = [...smooth.keys()].map((next) => next.area).sort((a, b) => a - b);
  return triangles.length > 1 && area > PROMINENCE * (areas[areas.length >> 1] ?? 0);
}

/** The flats that are facets of no known surface, and no planes either. */
function strayAmong(flats: readonly Flat[], curves: readonly Curve[]): Set<Flat> {
  const explained = new Set(curves.flatMap((curve) => curve.flats));
  const rest = flats.filter((flat) => !explained.has(flat) && !standsOut(flat));
  const sculpted = groupsOf(new Set(rest), ({ smooth }) => smooth.keys()).filter(({ length }) => length > FEW_FLATS);
  const stray = new Set(sculpted.flat());
  const lone = rest.filter((flat) => flat.triangles.length === 1 && !stray.has(flat));
  return lone.length > MOST_LONE_TRIANGLES ? new Set([...stray, ...rest.filter((flat) => isSmall(flat, lone))]) : stray;
}

const isSmall = ({ area }: Flat, lone: readonly Flat[]): boolean => area <= item(lone, 0).area;

/** How far the flats' normals spread: 0 for a plane, 1 for a whole cylinder. */
function bulgeOf(flats: readonly Flat[]): number {
  const mean = centreOf(flats.map(({ normal }) => normal));
  return 1 - dot(mean, mean);
}

/** A small patch of a sculpted surface fits a simple one by chance. Then it runs smoothly into strays all round. */
function isChance({ flats }: Curve, stray: ReadonlySet<Flat>): boolean {
  const own = new Set(flats);
  const rim = flats.flatMap(({ smooth }) => [...smooth].filter(([next]) => !own.has(next)));
  const blurred = sum(rim, ([next, length]) => (stray.has(next) ? length : 0));
  const width = Math.sqrt(sum(flats, ({ area }) => area));
  if (blurred > width && bulgeOf(flats) < SLIGHT_BULGE) return true;
  const outer = rim.filter(([next]) => stray.has(next)).map(([next]) => next.area);
  return blurred > 2 * width && sum(outer, Number) / outer.length > (0.25 * width ** 2) / flats.length;
}

const trianglesIn = (flats: readonly Flat[]): Triangle[] => flats.flatMap(({ triangles }) => triangles);

function planeFace({ at, normal, area, corners, triangles }: Flat, noise: number): Region {
  const surface = area > 0 ? plane(at, normal) : undefined;
  return { surface, noise: Math.max(2 * noise, surface ? misfitOf(surface, corners) : 0), triangles };
}

function curvedFace({ surface, flats, anchors }: Curve, noise: number): Region {
  // The less of its circle a face has, the less its points say of centre and radius.
  const doubt = Math.max(2 * noise, misfitOf(surface, anchors)) / bulgeOf(flats);
  return { surface, noise: Math.min(Math.max(MOST_NOISE, 2 * noise), doubt), triangles: trianglesIn(flats) };
}

/** `noise` is how far a coordinate may be off. */
export function facesOf(mesh: Welded, noise: number): Region[] {
  const flats = flatsOf(mesh, Math.max(3 * noise, TOLERANCE / 10));
  // Exporters put the points of an edge near its faces, but not on them.
  const found = curvesOf(flats, Math.max(4 * noise, 2 * TOLERANCE));
  const blur = strayAmong(flats, found);
  const curves = found.filter((curve) => !isChance(curve, blur));
  const stray = curves.length < found.length ? strayAmong(flats, curves) : blur;
  const curved = new Set(curves.flatMap((curve) => curve.flats));
  const planes = flats.filter((flat) => !curved.has(flat) && !stray.has(flat));

  const strays = [...stray];
  const joined = new DisjointSets(strays.length);
  for (const [a, b] of neighbouring(strays)) joined.join(a, b);
  return [
    ...planes.map((flat) => planeFace(flat, noise)),
    ...curves.map((curve) => curvedFace(curve, noise)),
    ...joined.groups(strays).map((group) => ({ surface: undefined, noise, triangles: trianglesIn(group) })),
  ];
}
