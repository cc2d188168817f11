// Identifies additive features in the cells where the product has material and the view has none.
import type { Patch } from "@manyview/cellular";
import {
  equivalentFrames,
  type FeatureClass,
  type Placement,
  placeAs,
  type UnclassifiedSolid,
} from "@manyview/features";
import { areaOf, type Frame, maxBy, negate, sameDirection, sum, uprightness } from "@manyview/geometry";
import type { Enclosing } from "../definitions.ts";
import { encloseCore } from "./enclosure.ts";

import type { FacePortion } from "./measure.ts";
import { regionBoundaryOf, type Trial } from "./trial.ts";

/** Areas are compared in steps of one over this, in mm², so that equal ones tie. */
const AREA_STEPS = 1e3;
/** More than any difference in uprightness, which so only breaks ties. */
const SUPPORT_WEIGHT = 100;

/** The solid as the first class that fits it. It stands on the side that has most of `supporting` under it. */

export function stand(
  unclassified: UnclassifiedSolid,
  classes: readonly FeatureClass[],

  supporting: readonly FacePortion[],
): Placement | undefined {
  const support = ({ axes }: Frame): number =>
    sum(supporting, ({ surface, outlines }) =>
      surface.kind === "plane" && sameDirection(negate(surface.normal), axes[2]) ? sum(outlines, areaOf) : 0,
    );
  const frame = maxBy(
    equivalentFrames(unclassified),
    (turn) => Math.round(support(turn) * AREA_STEPS) * SUPPORT_WEIGHT + uprightness(turn),
  );
  return classes.flatMap((cls) => placeAs(unclassified, cls, frame) ?? [])[0];
}

function enclosureOf(
  trial: Trial,
  regionBoundary: readonly Patch[],
  classes: readonly FeatureClass[],
  enclosing: Enclosing,
): Placement | undefined {
  const unclassified = encloseCore(
    regionBoundary,
    classes.map(({ shape }) => shape.family),
    trial.model.partFrame,

    enclosing,
  )?.solid;
  return (
    unclassified &&
    stand(
      unclassified,
      classes,
      regionBoundary.filter(({ beyond }) => trial.hasMaterial(beyond)),
    )
  );
}

/** One feature for all that is lacking, however many pieces that is in. */
export function identifyBody(trial: Trial, classes: readonly FeatureClass[], enclosing: Enclosing): void {
  const body = enclosureOf(trial, regionBoundaryOf(new Set(trial.cells(trial.isLacking))), classes, enclosing);
  if (body) trial.insert(body);
}

/** Covers all that is lacking. What this adds too much is for the cuts to take away. */
export function identifyAdditions(trial: Trial, classes: readonly FeatureClass[], enclosing: Enclosing): void {
  // If fitting a core adds nothing useful, the whole region is enclosed, which always does.
  for (let how = enclosing; classes.length > 0; ) {
    const placements = trial
      .regions(trial.isLacking)
      .flatMap((regionBoundary) => enclosureOf(trial, regionBoundary, classes, how) ?? []);
    const inserted = placements.map((placement) => trial.insert(placement));
    const idle = inserted.filter((found) => {
      const useful = found.shape.cells.some(
        (cell) => trial.isProduct(cell) && !trial.hasMaterial(cell, (shape) => shape === found.shape),
      );
      if (!useful) trial.remove(found);
      return !useful;
    });
    if (idle.length < inserted.length) continue;
    if (how === "all") return;
    how = "all";
  }
}
