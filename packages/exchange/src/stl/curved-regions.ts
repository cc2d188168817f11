// Finds the curved faces of a mesh. Each facet in turn is a seed, and each type of surface is fitted to the facets
// around it.
import { Heap } from "@manyview/geometry";
import type { SurfaceType } from "../fit/estimate.ts";
import type { Facet } from "./facets.ts";
import { absorbFragments, mergeIntoTori } from "./merge-regions.ts";
import { type CurvedRegion, type GrowthContext, growRegion, MIN_FACETS } from "./region-growing.ts";

/**
 * The priority of a facet for a seed's patch. `from` is the facet that it was reached from, `steps` away from the seed.
 */
type Preference = (facet: Facet, from: Facet, seed: Facet, steps: number) => number;

/** A facet with this many times the seed's area probably belongs to another face, so `nearest` takes it last. */
const MAX_AREA_RATIO = 4;
const LOWEST_PRIORITY = -1000;

const similarArea: Preference = (facet, _, seed) => -Math.abs(Math.log(facet.area / seed.area));
const longestSharedEdge: Preference = (facet, from) => {
  const length = from.smoothNeighbours.get(facet);
  if (length === undefined) throw new Error("A facet was reached from one that is not its neighbour.");
  return length;
};
const nearest: Preference = (facet, _, seed, steps) =>
  facet.area < MAX_AREA_RATIO * seed.area ? -steps : LOWEST_PRIORITY;

/** What to try, simplest first: the type of surface, the number of facets in the patch, and how to choose them. */
const TRIALS: readonly (readonly [SurfaceType, number, Preference])[] = [
  ["cylinder", 6, similarArea],
  ["cylinder", 3, similarArea],
  ["cylinder", 10, similarArea],
  ["cylinder", 4, longestSharedEdge],
  ["cone", 10, similarArea],
  ["cone", 4, similarArea],
  ["cone", 16, nearest],
  ["sphere", 16, nearest],
  ["torus", 16, nearest],
  ["torus", 64, nearest],
  ["torus", 200, nearest],
];

/** On a freeform surface nearly every seed fails. After this many failures, more and more seeds are skipped. */
const MAX_FAILURES = 30;

/** A region with more facets than this is no accident. Finding one halves the count of failures. */
const LARGE_REGION = 10;

/** A trial is skipped if its patch has less than its wanted size divided by this. */
const PATCH_SIZE_DIVISOR = 3;

/** When a seed fails, its neighbours of at least this fraction of its area would fail too. */
const SIMILAR_AREA_FRACTION = 0.5;

/** Up to `most` facets around a seed that are connected by smooth edges. */
function seedPatch(seed: Facet, most: number, preference: Preference, { neighbours }: GrowthContext): Facet[] {
  const found: Facet[] = [];
  const [queue, queued] = [new Heap<[facet: Facet, steps: number]>(), new Set([seed])];
  for (let entry: [Facet, number] | undefined = [seed, 0]; entry && found.push(entry[0]) < most; entry = queue.pop()) {
    const [facet, steps] = entry;
    for (const next of neighbours(facet).filter((each) => !queued.has(each))) {
      queued.add(next);
      queue.push([next, steps + 1], preference(next, facet, seed, steps + 1));
    }
  }
  return found;
}

/** Several surfaces may fit near a seed. The one that covers the most facets wins. */
function regionFrom(seed: Facet, context: GrowthContext): CurvedRegion | undefined {
  let best: CurvedRegion | undefined;
  for (const [type, size, preference] of TRIALS) {
    const seeds = seedPatch(seed, size, preference, context);
    if (
      seeds.length < Math.max(MIN_FACETS, size / PATCH_SIZE_DIVISOR) ||
      seeds.every((facet) => best?.facets.includes(facet))
    )
      continue;
    const region = growRegion(type, seeds, context);
    if (region && region.facets.length > (best?.facets.length ?? 0)) best = region;
  }
  return best;
}

/**
 * The curved regions among some facets, which must be sorted largest first. Points lie within `tolerance` of their
 * surface.
 */
export function curvedRegionsOf(facets: readonly Facet[], tolerance: number): CurvedRegion[] {
  const [free, hopeless] = [new Set(facets), new Set<Facet>()];
  const context: GrowthContext = {
    neighbours: ({ smoothNeighbours }) => [...smoothNeighbours.keys()].filter((next) => free.has(next)),
    tolerance,
  };
  const regions: CurvedRegion[] = [];
  let [failures, passed] = [0, 0];
  for (const seed of free) {
    if (seed.smoothNeighbours.size === 0 || hopeless.has(seed) || ++passed < (failures / MAX_FAILURES) ** 2) continue;
    const region = regionFrom(seed, context);
    [failures, passed] = [region && region.facets.length > LARGE_REGION ? failures / 2 : failures + 1, 0];
    if (region) regions.push(region);
    for (const facet of region?.facets ?? []) free.delete(facet);
    if (!region && failures > MAX_FAILURES)
      for (const facet of seed.smoothNeighbours.keys())
        if (facet.area > SIMILAR_AREA_FRACTION * seed.area) hopeless.add(facet);
  }
  return absorbFragments(mergeIntoTori(regions, tolerance), tolerance);
}
