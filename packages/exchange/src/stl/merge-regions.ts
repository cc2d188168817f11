// The search can find one curved face in pieces. These passes put the pieces together.
import { item, maxBy } from "@manyview/geometry";
import { maxDeviation } from "../fit/fit.ts";
import { type Facet, SHARP_ANGLE } from "./facets.ts";
import { type CurvedRegion, growRegion, normalDeviation } from "./region-growing.ts";

const ownersIn = (regions: readonly CurvedRegion[]): Map<Facet, CurvedRegion> =>
  new Map(regions.flatMap((region) => region.facets.map((facet) => [facet, region] as const)));

/** Each row of a torus's facets is a cone, and each column a cylinder. Three side by side may give the torus away. */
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
    const torus = row.length < 3 ? undefined : growRegion("torus", seeds, { neighbours, tolerance });
    if (!torus) continue;
    const reached = new Set(torus.facets);
    const whole = [...left].filter(({ facets }) => facets.every((facet) => reached.has(facet)));
    if (whole.length < 4) continue;
    for (const each of whole) left.delete(each);
    const facets = torus.facets.filter((facet) => !left.has(owners.get(facet) ?? torus));
    for (const facet of facets) inTori.add(facet);
    tori.push({ ...torus, facets });
  }
  return [...left, ...tori];
}

/**
 * Where a mesh is uneven, as at an apex, the search leaves scraps. Each curve, the largest first, takes in the lesser
 * curves and the small flats beside it that lie on its surface.
 */
export function absorbFragments(regions: readonly CurvedRegion[], tolerance: number): CurvedRegion[] {
  const owners = ownersIn(regions);
  const taken = new Set<Facet>();
  return regions
    .toSorted((a, b) => b.facets.length - a.facets.length)
    .flatMap((region) => {
      if (taken.has(item(region.facets, 0))) return [];
      const largest = maxBy(region.facets, ({ area }) => area)?.area ?? 0;
      const isFragment = (facet: Facet): boolean =>
        (facet.triangles.length === 1 || owners.has(facet) || facet.area < largest / 2) &&
        normalDeviation(region.surface, facet) < 2 * SHARP_ANGLE &&
        maxDeviation(region.surface, facet.corners) <= 2 * tolerance;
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
