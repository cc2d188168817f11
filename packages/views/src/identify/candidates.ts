// Gathers the candidates for the walls that are wanted. The easy kinds come first, and settle what they explain.

import type { FeatureClass } from "@manyview/features";
import type { Cylinder, Kernel, Vec3 } from "@manyview/geometry";
import { distinct, parallel } from "@manyview/geometry";
import { boresOf } from "./bores.ts";
import type { Boundary } from "./boundary.ts";
import { type Candidate, isPlain } from "./candidate.ts";
import { contourAlong } from "./contours.ts";
import { convexCuts } from "./convex.ts";
import { draftedCutTo } from "./drafts.ts";
import { holes } from "./holes.ts";
import { keyways } from "./keyways.ts";
import { Profiles } from "./profiles.ts";
import { Projections } from "./projections.ts";
import { stepsAndGrooves } from "./turning.ts";

export interface Material {
  /** Its round faces, which a lathe would start from. */
  readonly bars: readonly Cylinder[];
  /** The directions along which its whole outline may be cut. */
  readonly contours: readonly Vec3[];
}

/** The shares of the progress bar at which the search for convex cuts starts and ends. */
const CONVEX = { start: 0.1, end: 0.6 };

export function candidatesFor(
  boundary: Boundary,
  { bars, contours }: Material,
  classes: readonly FeatureClass[],
  kernel: Kernel,
  onProgress: (done: number) => void,
): Candidate[] {
  const projections = new Projections(boundary, kernel);
  const bores = boresOf(boundary);
  const hollows = boundary.all.flatMap(({ surface }) =>
    surface.kind === "cylinder" && !surface.convex ? surface : [],
  );
  const easy = [
    ...holes(boundary, bores, classes),
    ...stepsAndGrooves(boundary, bars, hollows, classes),
    ...keyways(bores, classes),
    ...boundary.wanted.flatMap((floor) => draftedCutTo(floor, boundary, projections, classes)),
  ];
  const settled = new Set(easy.filter(isPlain).flatMap(({ samples }) => samples));
  const simple = [
    ...easy,
    ...convexCuts(boundary, classes, settled, (done) => onProgress(CONVEX.start + (CONVEX.end - CONVEX.start) * done)),
  ];
  const profiles = new Profiles(boundary, projections, classes, simple);
  return [
    ...simple,
    ...distinct(contours, parallel).flatMap((direction) => contourAlong(boundary, projections, direction, classes)),
    ...profiles.candidates(bars, (done) => onProgress(CONVEX.end + (1 - CONVEX.end) * done)),
  ];
}
