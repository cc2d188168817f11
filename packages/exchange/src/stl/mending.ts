// The search can find one curved face in pieces. These passes put the pieces together.
import { item, maxBy } from "@manyview/geometry";
import { misfitOf } from "../fit/fit.ts";
import { type Flat, SHARP } from "./flats.ts";
import { type Curve, grown, leanOf } from "./growth.ts";

const ownersIn = (curves: readonly Curve[]): Map<Flat, Curve> =>
  new Map(curves.flatMap((curve) => curve.flats.map((flat) => [flat, curve] as const)));

/** Each row of a torus's facets is a cone, and each column a cylinder. Three side by side may give the torus away. */
export function withTori(curves: readonly Curve[], tolerance: number): Curve[] {
  const owners = ownersIn(curves);
  const left = new Set(curves);
  const tori: Curve[] = [];
  const inTori = new Set<Flat>();
  const neighbours = ({ smooth }: Flat): Flat[] => [...smooth.keys()].filter((flat) => !inTori.has(flat));
  for (const curve of left) {
    const beside = new Set(curve.flats.flatMap(neighbours).flatMap((flat) => owners.get(flat) ?? []));
    const row = [...beside].filter((each) => each.surface.kind === curve.surface.kind && left.has(each));
    const seeds = row.flatMap(({ flats }) => flats);
    const torus = row.length < 3 ? undefined : grown("torus", seeds, { neighbours, tolerance });
    if (!torus) continue;
    const reached = new Set(torus.flats);
    const whole = [...left].filter(({ flats }) => flats.every((flat) => reached.has(flat)));
    if (whole.length < 4) continue;
    for (const each of whole) left.delete(each);
    const flats = torus.flats.filter((flat) => !left.has(owners.get(flat) ?? torus));
    for (const flat of flats) inTori.add(flat);
    tori.push({ ...torus, flats });
  }
  return [...left, ...tori];
}

/**
 * Where a mesh is uneven, as at an apex, the search leaves scraps. Each curve, the largest first, takes in the lesser
 * curves and the small flats beside it that lie on its surface.
 */
export function withScraps(curves: readonly Curve[], tolerance: number): Curve[] {
  const owners = ownersIn(curves);
  const taken = new Set<Flat>();
  return curves
    .toSorted((a, b) => b.flats.length - a.flats.length)
    .flatMap((curve) => {
      if (taken.has(item(curve.flats, 0))) return [];
      const largest = maxBy(curve.flats, ({ area }) => area)?.area ?? 0;
      const isScrap = (flat: Flat): boolean =>
        (flat.triangles.length === 1 || owners.has(flat) || flat.area < largest / 2) &&
        leanOf(curve.surface, flat) < 2 * SHARP &&
        misfitOf(curve.surface, flat.corners) <= 2 * tolerance;
      const flats = new Set(curve.flats);
      for (const flat of flats)
        for (const next of flat.smooth.keys()) {
          const group = flats.has(next) || taken.has(next) ? [] : (owners.get(next)?.flats ?? [next]);
          if (group.every(isScrap)) for (const each of group) flats.add(each);
        }
      for (const flat of flats) taken.add(flat);
      return [{ ...curve, flats: [...flats] }];
    });
}
