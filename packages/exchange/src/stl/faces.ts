// Recovers the faces of a solid from its triangles: curved faces, planes, and faces without a surface for all the rest.
import { centreOf, DisjointSets, dot, item, plane, reachable, sum, TOLERANCE, type Triangle } from "@manyview/geometry";
import { type BoundaryFace, neighbouring } from "../boundary/boundary.ts";
import { maxDeviation } from "../fit/fit.ts";
import { curvedRegionsOf } from "./curved-regions.ts";
import { type Facet, facetsOf } from "./facets.ts";
import type { CurvedRegion } from "./region-growing.ts";
import type { WeldedMesh } from "./weld.ts";

/**
 * Up to this many facets that meet smoothly are planes, as in a shallow roof. More are a mesh of a freeform surface.
 */
const MAX_SMOOTH_PLANES = 8;

/** A facet with this many times the median area of its neighbours is a plane, even if it meets them smoothly. */
const PLANE_AREA_RATIO = 12;

/** More single triangles than this are a rough surface, not separate faces. */
const MAX_LONE_TRIANGLES = 200;

/** The spread of the normals of a 45° arc. See `normalSpreadOf`. */
const SMALL_NORMAL_SPREAD = 0.05;

/** In mm. Limits the noise of a fitted surface, so that regularising cannot move it far. */
const MAX_NOISE = 0.005;

/** A surface is fixed by several points, so it has at least this many times the noise of one coordinate. */
const SURFACE_NOISE_FACTOR = 2;

/** A corner is in a facet's plane within this many times the noise, or within the minimum. */
const [PLANE_NOISE_FACTOR, MIN_PLANE_TOLERANCE] = [3, TOLERANCE / 10];

/** The same for a curved surface. It is wider, because exporters put an edge's points only near its faces. */
const [CURVED_NOISE_FACTOR, MIN_CURVED_TOLERANCE] = [4, 2 * TOLERANCE];

/** Unfitted facets surround a region if their common border is this many times the region's width. */
const SURROUNDED_BORDER_RATIO = 2;

/** Unfitted neighbours belong to the same mesh as a region if their mean area is above this fraction of its own. */
const SIMILAR_AREA_FRACTION = 0.25;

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
  const median = areas.length > 0 ? item(areas, areas.length >> 1) : 0;
  return triangles.length > 1 && area > PLANE_AREA_RATIO * median;
}

/** The facets that belong to no fitted surface, and are not planar faces either. */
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

/** How far the facets' normals spread: 0 for a plane, 1 for a whole cylinder. */
function normalSpreadOf(facets: readonly Facet[]): number {
  const mean = centreOf(facets.map(({ normal }) => normal));
  return 1 - dot(mean, mean);
}

/**
 * A small patch of a freeform surface can fit a simple surface by chance. It then blends smoothly into unfitted facets
 * around it.
 */
function isAccidentalFit({ facets }: CurvedRegion, unfitted: ReadonlySet<Facet>): boolean {
  const own = new Set(facets);
  const rim = facets.flatMap(({ smoothNeighbours }) => [...smoothNeighbours].filter(([next]) => !own.has(next)));
  const unfittedLength = sum(rim, ([next, length]) => (unfitted.has(next) ? length : 0));
  const width = Math.sqrt(sum(facets, ({ area }) => area));
  if (unfittedLength > width && normalSpreadOf(facets) < SMALL_NORMAL_SPREAD) return true;
  const outer = rim.filter(([next]) => unfitted.has(next)).map(([next]) => next.area);
  return (
    unfittedLength > SURROUNDED_BORDER_RATIO * width &&
    sum(outer, Number) / outer.length > (SIMILAR_AREA_FRACTION * width ** 2) / facets.length
  );
}

const trianglesIn = (facets: readonly Facet[]): Triangle[] => facets.flatMap(({ triangles }) => triangles);

function planeFace({ at, normal, area, corners, triangles }: Facet, noise: number): BoundaryFace {
  const surface = area > 0 ? plane(at, normal) : undefined;
  return {
    surface,
    noise: Math.max(SURFACE_NOISE_FACTOR * noise, surface ? maxDeviation(surface, corners) : 0),
    triangles,
  };
}

function curvedFace({ surface, facets, fitPoints }: CurvedRegion, noise: number): BoundaryFace {
  // The shorter a face's arc is, the less accurately its points determine the centre and the radius.
  const fitNoise = Math.max(SURFACE_NOISE_FACTOR * noise, maxDeviation(surface, fitPoints)) / normalSpreadOf(facets);
  return {
    surface,
    noise: Math.min(Math.max(MAX_NOISE, SURFACE_NOISE_FACTOR * noise), fitNoise),
    triangles: trianglesIn(facets),
  };
}

/** `noise` is how far a coordinate may be off. */
export function facesOf(mesh: WeldedMesh, noise: number): BoundaryFace[] {
  const facets = facetsOf(mesh, Math.max(PLANE_NOISE_FACTOR * noise, MIN_PLANE_TOLERANCE));
  const found = curvedRegionsOf(facets, Math.max(CURVED_NOISE_FACTOR * noise, MIN_CURVED_TOLERANCE));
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
