// The candidate that cuts out the part's silhouette, as one contour.

import { type FeatureClass, shifted } from "@manyview/features";
import {
  aligned,
  anticlockwise,
  extrusionAlong,
  frameOf,
  negate,
  type Profile,
  perAxis,
  type SweepPath,
  sameLength,
  TOLERANCE,
  toWorld,
  type Vec2,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import type { Boundary } from "./boundary.ts";
import { type Candidate, COST } from "./candidate.ts";
import { readBox, sharpCornersOf } from "./classification.ts";
import { ofFamily } from "./families.ts";
import { extrusionFor } from "./maximal-volumes.ts";
import type { Projections } from "./projections.ts";
import { type Box, Section } from "./section.ts";
import type { Sweep } from "./sweep.ts";
import { rectangle } from "./tracing.ts";

/** In mm: how far a cut that passes right round the material reaches beyond it. */
export const CLEARANCE = 1;

/** An outline with this many round outer corners was surely milled all round, whatever else it has. */
const ROUND_CORNERS = 3;

/**
 * The outlines of the material that lies between two levels and within a box, and the air around them. Undefined
 * unless a wall of the part lies on each of their sides.
 */
export function silhouettesIn(
  projections: Projections,
  path: SweepPath,
  [left, front, right, back]: Box,
  [low, high]: Vec2,
  clearance = CLEARANCE,
): { sweep: Sweep; outlines: Profile[] } | undefined {
  const around = rectangle(left - clearance, front - clearance, right + clearance, back + clearance);
  const seed = toWorld(path.frame, [left - clearance / 2, front - clearance / 2, 0]);
  const [sweep] = projections.maximalVolumes(path, [around], [seed], low, high);
  const islands = sweep?.section.loops.slice(1) ?? [];
  if (!sweep || !islands.flat().every(({ face }) => sweep.shows(face))) return undefined;
  const outlines = islands.map((loop) =>
    anticlockwise(loop).map((each) => ({ ...each, face: each.face.replace(/^.*-/, "") })),
  );
  return { sweep, outlines };
}

export function contourAlong(
  boundary: Boundary,
  projections: Projections,
  direction: Vec3,
  classes: readonly FeatureClass[],
): Candidate[] {
  const path = extrusionAlong(frameOf(WORLD.origin, direction, extrusionFor(boundary, direction).frame.axes[0]));
  const [x, y, z] = path.frame.axes;
  const [left, front, low] = perAxis((axis) => -boundary.limitAlong(negate(path.frame.axes[axis])));
  const [right, back, high] = [boundary.limitAlong(x), boundary.limitAlong(y), boundary.limitAlong(z)];
  const { sweep, outlines: [outline, another] = [] } =
    silhouettesIn(projections, path, [left, front, right, back], [low, high]) ?? {};
  if (!sweep || !outline || another) return [];

  const section = new Section(path, [outline], boundary.error);
  const { sides, box } = section;
  const overhang = Math.max(box[0] - left, box[1] - front, right - box[2], back - box[3]);
  const sizes = { depth: high - low, margin: Math.ceil(overhang - TOLERANCE) + CLEARANCE };
  const middle: Vec2 = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
  const frame = { ...path.frame, origin: toWorld(path.frame, [...middle, high]) };
  const rounded = readBox(section, [low, high], () => true, classes)?.solid;
  const placement =
    (rounded &&
      aligned(rounded.frame, frame) &&
      ofFamily(classes, "contour", {
        frame,
        params: {
          ...sizes,
          width: box[2] - box[0],
          length: box[3] - box[1],
          cornerRadius: rounded.params.cornerRadius ?? 0,
        },
      })) ||
    ofFamily(classes, "profile_contour", {
      frame,
      params: sizes,
      geometry: shifted({ outline, islands: [], open: [] }, [-middle[0], -middle[1]], false),
    });
  const roundCorners = outline.filter(({ centre, clockwise }) => centre && !clockwise).length;
  // A corner of the material that is left as it is costs nothing.
  const corners = sharpCornersOf(sides).filter(
    ({
      side: {
        from: [u, v],
      },
    }) => !([left, right].some((end) => sameLength(end, u)) && [front, back].some((end) => sameLength(end, v))),
  );
  const cost =
    roundCorners >= ROUND_CORNERS
      ? COST.convexProfile + COST.pocketWall * corners.length
      : COST.contour + COST.contourCorner * corners.length;
  return placement ? [{ placement, sweep, cost, samples: sweep.samples }] : [];
}
