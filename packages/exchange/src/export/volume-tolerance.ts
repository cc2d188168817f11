// How far the volume of an exported solid may be from the modeller's, and still be the same solid.
import { areaOf, CHORD_TOLERANCE, type Face, facet, RESOLUTION, sum, TOLERANCE, WORLD } from "@manyview/geometry";
import { positionsOf } from "../boundary/boundary.ts";
import { type BooleanStep, primitivesOf } from "./boolean-steps.ts";

/** The mean gap between the face as it is exported and as the modeller measures it. */
function gapOf({ surface, deviation = 2 * CHORD_TOLERANCE }: Face, exact: boolean): number {
  if (surface.kind === "plane") return TOLERANCE;
  if (surface.kind === "free") return CHORD_TOLERANCE;
  return exact ? RESOLUTION : deviation;
}

/** `isExact` tells whether an imported solid, or without an id a drawn one, is exported with its true surfaces. */
export function volumeToleranceOf(steps: readonly BooleanStep[], isExact: (solid?: string) => boolean): number {
  return sum(steps.flatMap(primitivesOf), (primitive) => {
    const exact = isExact(primitive.kind === "mesh" ? primitive.solid.id : undefined);
    const { points, facets } = facet(primitive, WORLD);
    return sum(
      facets,
      ({ face, loops, triangles }) =>
        gapOf(face, exact) * sum(triangles ?? loops, (loop) => areaOf(positionsOf(points, loop))),
    );
  });
}
