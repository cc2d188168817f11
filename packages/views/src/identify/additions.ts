// Identifies additive features in the cells where the product has material and the view has none.
import type { Patch } from "@manyview/cellular";
import { type Blank, type FeatureClass, type Placement, placeBlank, turnsOf } from "@manyview/features";
import { areaOf, type Frame, maxBy, negate, sameDirection, sum, uprightness } from "@manyview/geometry";
import type { Enclosing } from "../definitions.ts";
import { encloseCore } from "./enclosure.ts";
import { rimOf, type Survey } from "./survey.ts";

/** Areas are compared in steps of one over this, in mm², so that equal ones tie. */
const AREA_STEPS = 1e3;
/** More than any difference in uprightness, which so only breaks ties. */
const SUPPORT_WEIGHT = 100;

/** The blank as the first class that can be it, standing on the side that has most of `footing` under it. */
function stand(blank: Blank, classes: readonly FeatureClass[], footing: readonly Patch[]): Placement | undefined {
  const support = ({ axes }: Frame): number =>
    sum(footing, ({ surface, outlines }) =>
      surface.kind === "plane" && sameDirection(negate(surface.normal), axes[2]) ? sum(outlines, areaOf) : 0,
    );
  const frame = maxBy(
    turnsOf(blank),
    (turn) => Math.round(support(turn) * AREA_STEPS) * SUPPORT_WEIGHT + uprightness(turn),
  );
  return classes.flatMap((cls) => placeBlank(blank, cls, frame) ?? [])[0];
}

function enclosureOf(
  survey: Survey,
  rim: readonly Patch[],
  classes: readonly FeatureClass[],
  enclosing: Enclosing,
): Placement | undefined {
  const blank = encloseCore(
    rim,
    classes.map(({ shape }) => shape.family),
    survey.model.partFrame,
    enclosing,
  );
  return (
    blank &&
    stand(
      blank,
      classes,
      rim.filter(({ beyond }) => survey.hasMaterial(beyond)),
    )
  );
}

/** One feature for all that is lacking, however many pieces that is in. */
export function identifyBody(survey: Survey, classes: readonly FeatureClass[], enclosing: Enclosing): void {
  const body = enclosureOf(survey, rimOf(new Set(survey.cells(survey.isLacking))), classes, enclosing);
  if (body) survey.lay(body);
}

/** Covers all that is lacking. What this adds too much is for the cuts to take away. */
export function identifyAdditions(survey: Survey, classes: readonly FeatureClass[], enclosing: Enclosing): void {
  // If leaving things to stand on a core ever gains nothing, a plain enclosure is sure to.
  for (let how = enclosing; classes.length > 0; ) {
    const placements = survey.regions(survey.isLacking).flatMap((rim) => enclosureOf(survey, rim, classes, how) ?? []);
    const laid = placements.map((placement) => survey.lay(placement));
    const idle = laid.filter((found) => {
      const useful = found.shape.cells.some(
        (cell) => survey.isProduct(cell) && !survey.hasMaterial(cell, (shape) => shape === found.shape),
      );
      if (!useful) survey.lift(found);
      return !useful;
    });
    if (idle.length < laid.length) continue;
    if (how === "all") return;
    how = "all";
  }
}
