// Cuts for the material that is left between other cuts. It may have no face of its own to be found by.

import type { FeatureClass } from "@manyview/features";
import { distinct, negate, parallel, TOLERANCE, type Vec3, WORLD } from "@manyview/geometry";
import type { Boundary } from "./boundary.ts";
import type { Candidate } from "./candidate.ts";
import { extrudedAs } from "./classification.ts";
import { extrusionFor } from "./maximal-volumes.ts";
import { directionsOf, extentAlong, type FacePortion } from "./measure.ts";
import type { Projections } from "./projections.ts";
import { rectangle } from "./tracing.ts";

/** In mm. Where nothing is in the way, a cut reaches past the material to a multiple of this, so no facet gives a size. */
export const GRID = 0.5;

/** Besides the part's axes, the directions of this many of the region's faces are tried. */
const MAX_DIRECTIONS = 3;

/** The cuts around a region. `probes` lie within it. */
export function restCuts(
  boundary: Boundary,
  projections: Projections,
  regionBoundary: readonly FacePortion[],
  probes: readonly Vec3[],
  classes: readonly FeatureClass[],
): Candidate[] {
  const axes = distinct([...boundary.frame.axes, ...directionsOf(regionBoundary).slice(0, MAX_DIRECTIONS)], parallel);
  const reach = (direction: Vec3): number => extentAlong(regionBoundary, direction, WORLD.origin);
  const beyond = (direction: Vec3): number => Math.ceil(reach(direction) / GRID - TOLERANCE) * GRID;
  return axes.flatMap((axis) => {
    const path = extrusionFor(boundary, axis);
    const [x, y, z] = path.frame.axes;
    const box = rectangle(-beyond(negate(x)), -beyond(negate(y)), beyond(x), beyond(y));
    return projections.maximalVolumes(path, [box], probes, -reach(negate(z)), reach(z)).flatMap(({ extended }) => {
      const sweep = extended.between(Math.max(extended.low, -beyond(negate(z))), Math.min(extended.high, beyond(z)));
      const classified = extrudedAs(sweep, classes);
      return classified ? [{ ...classified, sweep, samples: sweep.samples }] : [];
    });
  });
}
