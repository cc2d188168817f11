// The body that a whole part starts from, and the additions that stand on it. They are read from the faces alone.

import { datumOf, type FeatureClass, type Placement, type UnclassifiedSolid } from "@manyview/features";
import {
  ANGLE_TOLERANCE,
  add,
  along,
  between,
  boundsOf,
  CHORD_TOLERANCE,
  type Cylinder,
  centreOf,
  coincide,
  convexHull,
  cornersOf,
  cross,
  dot,
  extrusionAlong,
  faceSameWay,
  flip,
  frameOf,
  groupBy,
  heightAbove,
  type Kernel,
  type Plane,
  type Polygon,
  perpendicular,
  RESOLUTION,
  revolutionAbout,
  rotated,
  type Segment,
  sameDirection,
  sameLength,
  scale,
  subtract,
  surrounds,
  TURN,
  toLocal,
  toWorld,
  unit,
  uprightAlong,
  type Vec3,
} from "@manyview/geometry";
import type { Enclosing, Strategy } from "../definitions.ts";
import { stand } from "./additions.ts";
import type { Boundary } from "./boundary.ts";
import { silhouettesIn } from "./contours.ts";
import { clipPortions, encloseCore } from "./enclosure.ts";
import { ofFamily } from "./families.ts";
import { boundsIn, ENDS, type FacePortion, MARGIN } from "./measure.ts";
import { Projections } from "./projections.ts";
import { imageOf } from "./sweep.ts";

/** A part is made from tube if its bore is at least this share of its diameter. A narrower bore is drilled. */
const MIN_TUBE_BORE = 0.7;

/** The projections of neighbouring faces are grown by this, so that they join. */
const JOINT = 10 * RESOLUTION;

const corners = (portions: readonly FacePortion[]): Vec3[] => portions.flatMap(({ outlines }) => outlines.flat());

/** The hexagonal bar whose six flats are all faces of the part, and which holds all of it. */
function hexagonAround(portions: readonly FacePortion[]): UnclassifiedSolid | undefined {
  const points = corners(portions);
  const flats = portions.flatMap(({ surface }) =>
    surface.kind === "plane" && points.every((point) => heightAbove(surface, point) < RESOLUTION) ? [surface] : [],
  );
  for (const first of flats)
    for (const { normal } of flats.filter(
      (each) => Math.abs(dot(each.normal, first.normal) - 1 / 2) < ANGLE_TOLERANCE,
    )) {
      const axis = unit(cross(first.normal, normal));
      const six = [0, 1, 2, 3, 4, 5].flatMap(
        (sixth) =>
          flats.find((flat) => sameDirection(flat.normal, rotated(first.normal, axis, (sixth * TURN) / 6))) ?? [],
      );
      // The levels of six such planes, each along its own normal, sum to three times the centre.
      const centre = scale(six.map((flat) => scale(flat.normal, dot(flat.point, flat.normal))).reduce(add), 1 / 3);
      const half = -heightAbove(first, centre);
      if (six.length < 6 || !six.every((flat) => sameLength(-heightAbove(flat, centre), half))) continue;
      const up = uprightAlong(centre, axis).axes[2];
      const frame = frameOf(centre, up, cross(first.normal, up));
      return {
        family: "hexagon",
        frame,
        bounds: boundsIn(frame, portions, ENDS, true),
        params: { acrossFlats: 2 * half },
      };
    }
  return undefined;
}

/** The tube within a bar, if the part has a wide bore with nothing inside it. */
function tubeWithin(bar: UnclassifiedSolid, portions: readonly FacePortion[]): UnclassifiedSolid | undefined {
  const [path, { diameter }] = [revolutionAbout(bar.frame), bar.params];
  const bores = portions.flatMap(({ surface }) =>
    surface.kind === "cylinder" && !surface.convex && path.curveOf(surface) ? surface.radius : [],
  );
  const radius = Math.min(...bores);
  if (!diameter || bores.length === 0 || 2 * radius < MIN_TUBE_BORE * diameter) return undefined;
  const isClear = ({ outlines }: FacePortion): boolean =>
    outlines.every((polygon) => imageOf(path, polygon).every(([each]) => each > radius - 3 * CHORD_TOLERANCE));
  return portions.every(isClear) ? { ...bar, family: "tube", params: { diameter, bore: 2 * radius } } : undefined;
}

/** What lies beyond a plane, in groups that stand apart from each other. Each has that plane for its foot. */
function standingOn(cut: Plane, portions: readonly FacePortion[], kernel: Kernel): FacePortion[][] {
  const beyond = clipPortions(portions, [flip(cut)], -MARGIN);
  const path = extrusionAlong(frameOf(cut.point, cut.normal));
  const images = beyond.flatMap(({ outlines }) => outlines.map((polygon) => convexHull(polygon.map(path.flatten))));
  const regions = kernel.unitePolygons(
    images.filter((image) => image.length > 2),
    JOINT,
  );
  const regionOf = (polygon: Polygon): number =>
    regions.findIndex(
      (loops) => loops.filter((loop) => surrounds(loop, path.flatten(centreOf(polygon)))).length % 2 === 1,
    );
  const parts = beyond.flatMap((portion) =>
    [...groupBy(portion.outlines, regionOf)].map(([region, outlines]) => ({
      region,
      portion: { ...portion, outlines },
    })),
  );
  return [...groupBy(parts, ({ region }) => region).values()].map((group) => {
    const own = group.map(({ portion }) => portion);
    const foot = corners(own).filter((corner) => heightAbove(cut, corner) < 2 * MARGIN);
    const outline = convexHull(foot.map(path.flatten)).map((corner) => toWorld(path.frame, [...corner, 0]));
    return outline.length > 2 ? [...own, { surface: flip(cut), outlines: [outline] }] : own;
  });
}

/** In mm: little enough that a neighbour does not reach into the box in which an outline is traced. */
const OUTLINE_CLEARANCE = 0.2;

/** What stands on a plane within a block as the extrusion of its own outline, if that is no rectangle. */
function extrusionWithin(
  block: UnclassifiedSolid,
  { normal, point }: Plane,
  projections: Projections,
  classes: readonly FeatureClass[],
): Placement | undefined {
  const x = block.frame.axes.find((axis) => perpendicular(axis, normal));
  const middle = toWorld(block.frame, between(block.bounds.min, block.bounds.max));
  const frame = frameOf(along(middle, normal, dot(subtract(point, middle), normal)), normal, x);
  const { min, max } = boundsOf(cornersOf(block.bounds).map((corner) => toLocal(frame, toWorld(block.frame, corner))));
  const box = [min[0], min[1], max[0], max[1]] as const;
  const [outline, another] =
    silhouettesIn(projections, extrusionAlong(frame), box, [0, max[2]], OUTLINE_CLEARANCE)?.outlines ?? [];
  const isCorner = ({ from: [u, v], centre }: Segment): boolean =>
    !centre && sameLength(Math.abs(u), max[0]) && sameLength(Math.abs(v), max[1]);
  if (!outline || another || outline.every(isCorner)) return undefined;
  return ofFamily(classes, "profile", {
    frame,
    params: { height: max[2] },
    geometry: { outline, islands: [], open: [] },
  });
}

/** In order of precedence. Together they hold all of the part. */
export function bodyAndAdditions(
  boundary: Boundary,
  { body, additive }: Strategy,
  enclosing: Enclosing,
  kernel: Kernel,
): Placement[] {
  const [partFrame, projections] = [boundary.frame, new Projections(boundary, kernel)];
  const from = (own: readonly FacePortion[], classes: readonly FeatureClass[], foot?: Plane): Placement[] => {
    const core = encloseCore(
      own,
      classes.map(({ shape }) => shape.family),
      partFrame,
      enclosing,
    );
    if (!core) return [];
    const { solid, cuts, within } = core;
    const tube = classes.some(({ raw }) => raw) ? tubeWithin(solid, within) : undefined;
    const supporting = own.filter(({ surface }) => foot && coincide(surface, foot) && !faceSameWay(surface, foot));
    const extrusion = foot && solid.family === "box" ? extrusionWithin(solid, foot, projections, classes) : undefined;
    const [placement] = extrusion
      ? [extrusion]
      : [foot ? undefined : hexagonAround(within), tube, solid].flatMap(
          (each) => (each && stand(each, classes, supporting)) ?? [],
        );
    const standing = cuts.flatMap((cut, index) =>
      standingOn(cut, clipPortions(own, cuts.slice(0, index), MARGIN), kernel).flatMap((group) =>
        from(group, additive, cut),
      ),
    );
    return placement ? [placement, ...standing] : [];
  };
  return from(boundary.portions, body);
}

/** The round face from which a lathe would start on an addition, if it has one. */
export function barOf(placement: Placement): Cylinder[] {
  const surface = placement.class.shape.datum?.(placement, "side");
  // A ring has no facet at each corner of a hexagon, so it must reach past them.
  if (surface?.kind === "cylinder") return [{ ...surface, radius: Math.ceil(surface.radius + CHORD_TOLERANCE) }];
  return [datumOf(placement, "side")].filter((side) => side?.kind === "cylinder");
}
