// The block or bar that best encloses some material, less whatever merely stands on it.

import { directionOf, type ShapeName, type UnclassifiedSolid } from "@manyview/features";
import {
  AXES,
  areaOf,
  areaVector,
  axisOrNormalOf,
  type Bounds,
  CHORD_TOLERANCE,
  type Cylinder,
  centreOf,
  clipTo,
  coaxial,
  coincide,
  distinct,
  dot,
  FLOAT_ERROR,
  type Frame,
  faceSameWay,
  isRevolved,
  levelOf,
  negate,
  normalAt,
  type Plane,
  parallel,
  plane,
  RESOLUTION,
  revolutionAbout,
  SIDES,
  type Side,
  sameDirection,
  sizeOf,
  sum,
  TOLERANCE,
  toLocal,
  uprightAlong,
  widerThan,
} from "@manyview/geometry";
import type { Enclosing } from "../definitions.ts";
import { boundsIn, bySurface, directionsOf, ENDS, type FacePortion, framesOf, MARGIN } from "./measure.ts";

/** A part's own frame is among the directions of its largest faces. */
const MAX_DIRECTIONS = 8;

/** A face runs right across the material if it is short of that by less than this, which allows for faceted ends. */
const SPAN_TOLERANCE = 50 * RESOLUTION;

/** Clipping leaves narrower polygons along the clipping plane. They are no part of the material. */
const MIN_WIDTH = 4 * MARGIN;

function volumeOf({ bounds, params: { diameter } }: UnclassifiedSolid): number {
  const [width, length, height] = sizeOf(bounds);
  return height * (diameter ? (Math.PI * diameter ** 2) / 4 : width * length);
}

/** The cylinders that bulge out of some material. */
const convexCylindersOf = (portions: readonly FacePortion[]): Cylinder[] =>
  bySurface(portions).flatMap(([first]) =>
    first?.surface.kind === "cylinder" && first.surface.convex ? [first.surface] : [],
  );

/** The least radius about an axis that holds a round face: that of a cylinder, of a ring's rim, or of one of its edges. */
function radiiOf({ surface, edgeCurves = [] }: FacePortion): number[] {
  if (surface.kind === "cylinder") return [surface.radius];
  const edges = edgeCurves.flatMap(({ radius }) => radius ?? []);
  return surface.kind === "torus" ? [surface.radius + surface.minorRadius, ...edges] : edges;
}

function bars(portions: readonly FacePortion[]): UnclassifiedSolid[] {
  const overshoot = portions.reduce((most, { deviation = 0 }) => Math.max(most, deviation), MARGIN);
  const bulging = portions
    .map(({ surface }) => surface)
    .filter(isRevolved)
    .filter(({ convex }) => convex);
  return distinct(bulging, coaxial).flatMap((round) => {
    const frame = uprightAlong(round.point, round.axis);
    const path = revolutionAbout(frame);
    const radii = portions
      .filter(({ surface }) => isRevolved(surface) && surface.convex && path.curveOf(surface))
      .flatMap(radiiOf);
    const widest = Math.max(...radii);
    let reach = 0;
    for (const { outlines } of portions) {
      for (const polygon of outlines) for (const corner of polygon) reach = Math.max(reach, path.flatten(corner)[0]);
      if (reach > widest + overshoot) return [];
    }
    const radius = Math.min(...radii.filter((each) => each > reach - overshoot));
    return radius < reach + overshoot + CHORD_TOLERANCE
      ? [{ family: "cylinder", frame, bounds: boundsIn(frame, portions, ENDS, true), params: { diameter: 2 * radius } }]
      : [];
  });
}

/** The area of the faces that are square to a frame. */
const squareArea = ({ axes }: Frame, portions: readonly FacePortion[]): number =>
  sum(portions, ({ surface, outlines }) => {
    const direction = axisOrNormalOf(surface);
    return direction && axes.some((axis) => parallel(axis, direction)) ? sum(outlines, areaOf) : 0;
  });

/** A block is turned to be smaller only if that keeps this share of the area square to it. */
const MIN_SQUARE_SHARE = 0.98;

/**
 
 * The smallest solid of one of the `families` that holds all the face portions. A block lies along the square faces,
 * even if a tilted one would be smaller.
 */
export function enclose(
  portions: readonly FacePortion[],
  families: readonly ShapeName[],
  partFrame: Frame,
): UnclassifiedSolid | undefined {
  const directions = directionsOf(portions).slice(0, MAX_DIRECTIONS);

  const frames = framesOf(directions, directions, partFrame).map((frame) => ({
    frame,
    area: squareArea(frame, portions),
  }));
  const most = Math.max(...frames.map(({ area }) => area));
  const square = frames.filter(({ area }) => area >= MIN_SQUARE_SHARE * most).map(({ frame }) => frame);
  const blocks = (square.length > 0 ? square : [partFrame]).map(
    (frame): UnclassifiedSolid => ({
      family: "box",
      frame,
      bounds: boundsIn(frame, portions, SIDES, true),
      params: {},
    }),
  );
  const solids = [...blocks, ...(families.includes("cylinder") ? bars(portions) : [])].filter(({ family }) =>
    families.includes(family),
  );
  const least = Math.min(...solids.map(volumeOf));
  return solids.find((solid) => volumeOf(solid) < least * (1 + FLOAT_ERROR));
}

export function clipPortions(
  portions: readonly FacePortion[],
  planes: readonly Plane[],
  margin: number,
): FacePortion[] {
  return portions
    .map(({ surface, outlines, deviation, edgeCurves, rounded }) => ({
      surface,
      deviation,
      edgeCurves,
      rounded,
      outlines: outlines.map((polygon) => clipTo(polygon, planes, margin)).filter((part) => widerThan(part, MIN_WIDTH)),
    }))
    .filter(({ outlines }) => outlines.length > 0);
}

/** A plane that cuts off what stands on a face of the material, and that face. */
interface Shoulder {
  readonly cut: Plane;
  readonly face: FacePortion[];
}

function shouldersOf({ family, frame, bounds }: UnclassifiedSolid, portions: readonly FacePortion[]): Shoulder[] {
  return (family === "box" ? SIDES : ENDS).flatMap((side: Side) => {
    const facing = portions.filter(
      ({ surface }) => surface.kind === "plane" && sameDirection(surface.normal, directionOf(frame, side)),
    );
    return distinct(
      facing.map(({ surface }) => surface),
      coincide,
    )
      .filter(({ point }) => side.sense * (levelOf(bounds, side) - toLocal(frame, point)[side.axis]) > RESOLUTION)
      .map((surface) => ({
        cut: plane(surface.point, directionOf(frame, side)),
        face: facing.filter((portion) => coincide(portion.surface, surface)),
      }));
  });
}

/** Whether a face runs right across what is under it. A pocket's floor does not, so its walls do not stand on it. */
function spans(frame: Frame, { cut, face }: Shoulder, under: readonly FacePortion[]): boolean {
  const [own, all]: [Bounds, Bounds] = [boundsIn(frame, face), boundsIn(frame, under)];
  const across = AXES.filter((axis) => !parallel(frame.axes[axis], cut.normal));
  return across.some((axis) => sizeOf(all)[axis] - sizeOf(own)[axis] < SPAN_TOLERANCE);
}

/** Whether what stands on a face is round, or smaller than the face that is left free. */
function prominent({ cut, face }: Shoulder, portions: readonly FacePortion[]): boolean {
  const standing = clipPortions(portions, [plane(cut.point, negate(cut.normal))], -MARGIN);
  if (convexCylindersOf(standing).length > 0) return true;
  // By the divergence theorem, the section through the standing material is the net area that faces away from it.
  const section = sum(standing, ({ surface, outlines }) =>
    sum(
      outlines,
      (polygon) =>
        Math.abs(dot(areaVector(polygon), cut.normal)) *
        Math.sign(dot(normalAt(surface, centreOf(polygon)), cut.normal)),
    ),
  );
  return sum(face, ({ outlines }) => sum(outlines, areaOf)) > section + TOLERANCE;
}

/** An enclosure, the planes beyond which something stands on it, and the face portions that are left in it. */
export interface Core {
  readonly solid: UnclassifiedSolid;
  readonly cuts: readonly Plane[];
  readonly within: readonly FacePortion[];
}

/** The enclosure of some face portions. Shoulders are cut off it as `enclosing` says, the broadest first. */
export function encloseCore(
  portions: readonly FacePortion[],
  families: readonly ShapeName[],
  partFrame: Frame,
  enclosing: Enclosing,

  cuts: readonly Plane[] = [],
): Core | undefined {
  const solid = enclose(portions, families, partFrame);

  const core = solid && { solid, cuts, within: portions };
  if (!solid || enclosing === "all") return core;
  const area = ({ face }: Shoulder): number => sum(face, ({ outlines }) => sum(outlines, areaOf));
  for (const shoulder of shouldersOf(solid, portions).sort((a, b) => area(b) - area(a))) {
    // Where a round face is cut near its top, the enclosure can still reach a little past the cut. It is not cut there
    // twice.
    if (cuts.some((cut) => coincide(cut, shoulder.cut) && faceSameWay(cut, shoulder.cut))) continue;
    const under = clipPortions(portions, [shoulder.cut], MARGIN);
    if (spans(solid.frame, shoulder, under) && (enclosing === "core" || prominent(shoulder, portions)))
      return encloseCore(under, families, partFrame, enclosing, [...cuts, shoulder.cut]);
  }
  return core;
}
