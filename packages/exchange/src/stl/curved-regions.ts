// Finds the curved faces of a mesh, by trying each form on the flats around one seed after another.
import { Heap } from "@manyview/geometry";
import type { SurfaceType } from "../fit/estimate.ts";
import type { Facet } from "./facets.ts";
import { absorbFragments, mergeIntoTori } from "./merge-regions.ts";
import { type CurvedRegion, type GrowthContext, growRegion } from "./region-growing.ts";

/** How much a flat is wanted next, given the one that it was reached from. */
type Preference = (facet: Facet, from: Facet, seed: Facet, steps: number) => number;

const similarArea: Preference = (facet, _, seed) => -Math.abs(Math.log(facet.area / seed.area));
const longestSharedEdge: Preference = (facet, from) => from.smoothNeighbours.get(facet) ?? 0;
const nearest: Preference = (facet, _, seed, steps) => (facet.area < 4 * seed.area ? -steps : -1000);

/** What to try, the simplest first: a form, on so many flats, gathered in such a way. */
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

/** On a sculpted surface nearly every seed fails, so after this many failures fewer are tried. */
const MAX_FAILURES = 30;

/** A find of more flats than this is no accident, and renews patience. */
const LARGE_REGION = 10;

/** Some flats that hang together smoothly. */
function seedPatch(seed: Facet, most: number, preference: Preference, { neighbours }: GrowthContext): Facet[] {
  const found: Facet[] = [];
  const [queue, steps] = [new Heap<Facet>(), new Map([[seed, 0]])];
  for (let facet: Facet | undefined = seed; facet && found.push(facet) < most; facet = queue.pop())
    for (const next of neighbours(facet).filter((each) => !steps.has(each))) {
      const stepCount = (steps.get(facet) ?? 0) + 1;
      steps.set(next, stepCount);
      queue.push(next, preference(next, facet, seed, stepCount));
    }
  return found;
}

/** Several surfaces may fit near a seed. The one that explains most flats wins. */
function regionFrom(seed: Facet, context: GrowthContext): CurvedRegion | undefined {
  let best: CurvedRegion | undefined;
  for (const [type, size, preference] of TRIALS) {
    const seeds = seedPatch(seed, size, preference, context);
    if (seeds.length < Math.max(3, size / 3) || seeds.every((facet) => best?.facets.includes(facet))) continue;
    const region = growRegion(type, seeds, context);
    if (region && region.facets.length > (best?.facets.length ?? 0)) best = region;
  }
  return best;
}

/** The curved faces among some flats, the largest of which come first. Points lie within `tolerance` of them. */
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
      for (const facet of seed.smoothNeighbours.keys()) if (facet.area > seed.area / 2) hopeless.add(facet);
  }
  return absorbFragments(mergeIntoTori(regions, tolerance), tolerance);
}
