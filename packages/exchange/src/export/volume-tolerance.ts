// How much the volume of an exported solid may differ from the modeller's volume before the export counts as wrong.
import { areaOf, CHORD_TOLERANCE, type Face, facet, RESOLUTION, sum, TOLERANCE, WORLD } from "@manyview/geometry";
import { positionsOf } from "../boundary/boundary.ts";
import { type BooleanStep, primitivesOf } from "./boolean-steps.ts";

/** The mean gap between the face as it is exported and as the modeller measures it. */
function gapOf({ surface, deviation = 2 * CHORD_TOLERANCE }: Face, exact: boolean): number {
  if (surface.kind === "plane") return TOLERANCE;
  if (surface.kind === "free") return CHORD_TOLERANCE;
  return exact ? RESOLUTION : deviation;
}

/**
 * `isExact` tells whether a primitive is exported with its exact surfaces. It gets the id of an imported solid, or no
 * id for a swept primitive.
 */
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
