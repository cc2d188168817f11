// Region growing can find one curved face as several regions. These passes merge them.
import { item } from "@manyview/geometry";
import { maxDeviation } from "../fit/fit.ts";
import { type Facet, SHARP_ANGLE } from "./facets.ts";
import { type CurvedRegion, growRegion, normalDeviation, REFIT_TOLERANCE_FACTOR } from "./region-growing.ts";

/** A torus is fitted to at least this many neighbouring strips. It must then cover one more, to confirm it. */
const MIN_STRIPS = 3;

/** A facet of several triangles is a fragment only if its area is below this fraction of the region's largest. */
const FRAGMENT_AREA_FRACTION = 0.5;

/** The normal of a fragment may be this far from the surface's, because an uneven mesh has badly tilted facets. */
const MAX_FRAGMENT_DEVIATION = 2 * SHARP_ANGLE;

const ownersIn = (regions: readonly CurvedRegion[]): Map<Facet, CurvedRegion> =>
  new Map(regions.flatMap((region) => region.facets.map((facet) => [facet, region] as const)));

/** Each row of a torus's facets fits a cone, and each column a cylinder. This merges such strips into the torus. */
export function mergeIntoTori(regions: readonly CurvedRegion[], tolerance: number): CurvedRegion[] {
  const owners = ownersIn(regions);
  const left = new Set(regions);
  const tori: CurvedRegion[] = [];
  const inTori = new Set<Facet>();
  const neighbours = ({ smoothNeighbours }: Facet): Facet[] =>
    [...smoothNeighbours.keys()].filter((facet) => !inTori.has(facet));
  for (const region of left) {
    const beside = new Set(region.facets.flatMap(neighbours).flatMap((facet) => owners.get(facet) ?? []));
    const row = [...beside].filter((each) => each.surface.kind === region.surface.kind && left.has(each));
    const seeds = row.flatMap(({ facets }) => facets);
    const torus = row.length < MIN_STRIPS ? undefined : growRegion("torus", seeds, { neighbours, tolerance });
    if (!torus) continue;
    const reached = new Set(torus.facets);
    const whole = [...left].filter(({ facets }) => facets.every((facet) => reached.has(facet)));
    if (whole.length <= MIN_STRIPS) continue;
    for (const each of whole) left.delete(each);
    const facets = torus.facets.filter((facet) => !left.has(owners.get(facet) ?? torus));
    for (const facet of facets) inTori.add(facet);
    tori.push({ ...torus, facets });
  }
  return [...left, ...tori];
}

/**
 * Where a mesh is uneven, as at a cone's apex, region growing leaves fragments. Each region, largest first, absorbs the
 * smaller regions and small facets beside it that lie on its surface.
 */
export function absorbFragments(regions: readonly CurvedRegion[], tolerance: number): CurvedRegion[] {
  const owners = ownersIn(regions);
  const taken = new Set<Facet>();
  return regions
    .toSorted((a, b) => b.facets.length - a.facets.length)
    .flatMap((region) => {
      if (taken.has(item(region.facets, 0))) return [];
      const largest = region.facets.reduce((most, { area }) => Math.max(most, area), 0);
      const isFragment = (facet: Facet): boolean =>
        (facet.triangles.length === 1 || owners.has(facet) || facet.area < FRAGMENT_AREA_FRACTION * largest) &&
        normalDeviation(region.surface, facet) < MAX_FRAGMENT_DEVIATION &&
        maxDeviation(region.surface, facet.corners) <= REFIT_TOLERANCE_FACTOR * tolerance;
      const facets = new Set(region.facets);
      for (const facet of facets)
        for (const next of facet.smoothNeighbours.keys()) {
          const group = facets.has(next) || taken.has(next) ? [] : (owners.get(next)?.facets ?? [next]);
          if (group.every(isFragment)) for (const each of group) facets.add(each);
        }
      for (const facet of facets) taken.add(facet);
      return [{ ...region, facets: [...facets] }];
    });
}
