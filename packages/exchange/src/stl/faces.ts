// Recovers the faces of a solid from its triangles: curved ones, planes, and a few that gather all the rest.
import { centreOf, DisjointSets, dot, item, plane, reachable, sum, TOLERANCE, type Triangle } from "@manyview/geometry";
import { type BoundaryFace, neighbouring } from "../boundary/boundary.ts";
import { maxDeviation } from "../fit/fit.ts";
import { curvedRegionsOf } from "./curved-regions.ts";
import { type Facet, facetsOf } from "./facets.ts";
import type { CurvedRegion } from "./region-growing.ts";
import type { WeldedMesh } from "./weld.ts";

/** Up to this many flats that meet smoothly are planes, such as a shallow roof. More are facets of something. */
const MAX_SMOOTH_PLANES = 8;

/** Among facets, a flat with this many times the area of its usual neighbour is a plane all the same. */
const PLANE_AREA_RATIO = 12;

/** More lone triangles than this are a rough surface, not so many faces. */
const MAX_LONE_TRIANGLES = 200;

/** That of an arc of 45°. */
const SMALL_NORMAL_SPREAD = 0.05;

/** No surface is taken to be less sure than this, in mm. */
const MAX_NOISE = 0.005;

function groupsOf(facets: ReadonlySet<Facet>, neighbours: (facet: Facet) => Iterable<Facet>): Facet[][] {
  const left = new Set(facets);
  const groups: Facet[][] = [];
  for (const start of left) {
    const group = [...reachable([start], (facet) => [...neighbours(facet)].filter((next) => left.has(next)))];
    for (const facet of group) left.delete(facet);
    groups.push(group);
  }
  return groups;
}

function isMuchLargerThanNeighbours({ area, smoothNeighbours, triangles }: Facet): boolean {
  const areas = [...smoothNeighbours.keys()].map((next) => next.area).sort((a, b) => a - b);
  return triangles.length > 1 && area > PLANE_AREA_RATIO * (areas[areas.length >> 1] ?? 0);
}

/** The flats that are facets of no known surface, and no planes either. */
function unfittedAmong(facets: readonly Facet[], regions: readonly CurvedRegion[]): Set<Facet> {
  const explained = new Set(regions.flatMap((region) => region.facets));
  const rest = facets.filter((facet) => !explained.has(facet) && !isMuchLargerThanNeighbours(facet));
  const freeform = groupsOf(new Set(rest), ({ smoothNeighbours }) => smoothNeighbours.keys()).filter(
    ({ length }) => length > MAX_SMOOTH_PLANES,
  );
  const unfitted = new Set(freeform.flat());
  const lone = rest.filter((facet) => facet.triangles.length === 1 && !unfitted.has(facet));
  return lone.length > MAX_LONE_TRIANGLES
    ? new Set([...unfitted, ...rest.filter((facet) => isSmall(facet, lone))])
    : unfitted;
}

const isSmall = ({ area }: Facet, lone: readonly Facet[]): boolean => area <= item(lone, 0).area;

/** How far the flats' normals spread: 0 for a plane, 1 for a whole cylinder. */
function normalSpreadOf(facets: readonly Facet[]): number {
  const mean = centreOf(facets.map(({ normal }) => normal));
  return 1 - dot(mean, mean);
}

/** A small patch of a sculpted surface fits a simple one by chance. Then it runs smoothly into strays all round. */
function isAccidentalFit({ facets }: CurvedRegion, unfitted: ReadonlySet<Facet>): boolean {
  const own = new Set(facets);
  const rim = facets.flatMap(({ smoothNeighbours }) => [...smoothNeighbours].filter(([next]) => !own.has(next)));
  const unfittedLength = sum(rim, ([next, length]) => (unfitted.has(next) ? length : 0));
  const width = Math.sqrt(sum(facets, ({ area }) => area));
  if (unfittedLength > width && normalSpreadOf(facets) < SMALL_NORMAL_SPREAD) return true;
  const outer = rim.filter(([next]) => unfitted.has(next)).map(([next]) => next.area);
  return unfittedLength > 2 * width && sum(outer, Number) / outer.length > (0.25 * width ** 2) / facets.length;
}

const trianglesIn = (facets: readonly Facet[]): Triangle[] => facets.flatMap(({ triangles }) => triangles);

function planeFace({ at, normal, area, corners, triangles }: Facet, noise: number): BoundaryFace {
  const surface = area > 0 ? plane(at, normal) : undefined;
  return { surface, noise: Math.max(2 * noise, surface ? maxDeviation(surface, corners) : 0), triangles };
}

function curvedFace({ surface, facets, fitPoints }: CurvedRegion, noise: number): BoundaryFace {
  // The less of its circle a face has, the less its points say of centre and radius.
  const fitNoise = Math.max(2 * noise, maxDeviation(surface, fitPoints)) / normalSpreadOf(facets);
  return { surface, noise: Math.min(Math.max(MAX_NOISE, 2 * noise), fitNoise), triangles: trianglesIn(facets) };
}

/** `noise` is how far a coordinate may be off. */
export function facesOf(mesh: WeldedMesh, noise: number): BoundaryFace[] {
  const facets = facetsOf(mesh, Math.max(3 * noise, TOLERANCE / 10));
  // Exporters put the points of an edge near its faces, but not on them.
  const found = curvedRegionsOf(facets, Math.max(4 * noise, 2 * TOLERANCE));
  const firstUnfitted = unfittedAmong(facets, found);
  const regions = found.filter((region) => !isAccidentalFit(region, firstUnfitted));
  const unfitted = regions.length < found.length ? unfittedAmong(facets, regions) : firstUnfitted;
  const curved = new Set(regions.flatMap((region) => region.facets));
  const planes = facets.filter((facet) => !curved.has(facet) && !unfitted.has(facet));

  const unfittedList = [...unfitted];
  const joined = new DisjointSets(unfittedList.length);
  for (const [a, b] of neighbouring(unfittedList)) joined.join(a, b);
  return [
    ...planes.map((facet) => planeFace(facet, noise)),
    ...regions.map((region) => curvedFace(region, noise)),
    ...joined.groups(unfittedList).map((group) => ({ surface: undefined, noise, triangles: trianglesIn(group) })),
  ];
}
