// An imported mesh and a feature have different facets on one surface. What lies between them is skin: it is within the
// error of the facets, so nothing can be said to differ there.
import { centreOf, coincide, distinct, type Face, signedDistance } from "@manyview/geometry";
import type { Shell } from "./shells.ts";

/** Whether a lump lies wholly within the leeway of some of the `imported` faces. */
export function isSkin({ facets, volume, area }: Shell, imported: readonly Face[]): boolean {
  const thinnerThan = ({ leeway = 0 }: Face): boolean => 2 * volume < leeway * area;
  if (!imported.some(thinnerThan)) return false;
  const own = distinct(
    [...facets.keys()].map(({ face }) => face),
    Object.is,
  );
  const near = imported.filter(({ surface }) => own.some((face) => coincide(face.surface, surface)));
  if (!near.some(thinnerThan)) return false;
  const measurable = near.filter(({ surface }) => surface.kind !== "free");
  return [...facets].every(
    ([{ face }, triangles]) =>
      near.some(({ surface }) => coincide(surface, face.surface)) ||
      triangles
        .map(centreOf)
        .every((centre) =>
          measurable.some(({ surface, leeway = 0 }) => Math.abs(signedDistance(surface, centre)) < leeway),
        ),
  );
}
