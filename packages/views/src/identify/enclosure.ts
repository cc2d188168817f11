// The block or bar that best encloses some material, less whatever merely stands on it.

import { type Blank, directionOf, type ShapeName } from "@manyview/features";
import {
  AXES,
  areaOf,
  areaVector,
  type Bounds,
  type Cylinder,
  centreOf,
  clipTo,
  coincide,
  distinct,
  dot,
  FLOAT_ERROR,
  type Frame,
  faceSameWay,
  levelOf,
  negate,
  norm,
  normalAt,
  type Plane,
  parallel,
  plane,
  RESOLUTION,
  reject,
  SIDES,
  type Side,
  sameDirection,
  sizeOf,
  subtract,
  sum,
  TOLERANCE,
  toLocal,
  uprightAlong,
  widerThan,
} from "@manyview/geometry";
import type { Enclosing } from "../definitions.ts";
import { boundsIn, bySurface, directionsOf, ENDS, framesOf, type Scrap, SLACK } from "./measure.ts";

/** A part's own frame is among the directions of its largest faces. */
const MOST_DIRECTIONS = 8;

/** A face runs right across the material if it is short of that by less than this, which allows for faceted ends. */
const SPAN_TOLERANCE = 50 * RESOLUTION;

/** Clipping leaves narrower polygons along the clipping plane. They are no part of the material. */
const MIN_WIDTH = 4 * SLACK;

function volumeOf({ bounds, params: { diameter } }: Blank): number {
  const [width, length, height] = sizeOf(bounds);
  return height * (diameter ? (Math.PI * diameter ** 2) / 4 : width * length);
}

/** The cylinders that bulge out of some material. */
const barrelsOf = (scraps: readonly Scrap[]): Cylinder[] =>
  bySurface(scraps).flatMap(([first]) =>
    first?.surface.kind === "cylinder" && first.surface.convex ? [first.surface] : [],
  );

function bars(scraps: readonly Scrap[]): Blank[] {
  const proud = scraps.reduce((most, { deviation = 0 }) => Math.max(most, deviation), SLACK);
  return barrelsOf(scraps).flatMap(({ point, axis, radius }) => {
    const holdsAll = scraps.every(({ outlines }) =>
      outlines.every((polygon) =>
        polygon.every((corner) => norm(reject(subtract(corner, point), axis)) < radius + proud),
      ),
    );
    const frame = uprightAlong(point, axis);
    return holdsAll
      ? [{ family: "cylinder", frame, bounds: boundsIn(frame, scraps, ENDS, true), params: { diameter: 2 * radius } }]
      : [];
  });
}

/** The smallest blank of one of the `types` that holds all the scraps. Of equals, the one along the grain. */
export function enclose(scraps: readonly Scrap[], types: readonly ShapeName[], partFrame: Frame): Blank | undefined {
  const directions = directionsOf(scraps).slice(0, MOST_DIRECTIONS);
  const blocks = framesOf(directions, directions, partFrame).map(
    (frame): Blank => ({ family: "box", frame, bounds: boundsIn(frame, scraps, SIDES, true), params: {} }),
  );
  const blanks = [...blocks, ...bars(scraps)].filter(({ family }) => types.includes(family));
  const least = Math.min(...blanks.map(volumeOf));
  return blanks.find((blank) => volumeOf(blank) < least * (1 + FLOAT_ERROR));
}

function clipScraps(scraps: readonly Scrap[], planes: readonly Plane[], margin: number): Scrap[] {
  return scraps
    .map(({ surface, outlines, deviation }) => ({
      surface,
      deviation,
      outlines: outlines.map((polygon) => clipTo(polygon, planes, margin)).filter((part) => widerThan(part, MIN_WIDTH)),
    }))
    .filter(({ outlines }) => outlines.length > 0);
}

/** A plane that cuts off what stands on a face of the material, and that face. */
interface Shoulder {
  readonly cut: Plane;
  readonly face: Scrap[];
}

function shouldersOf({ family, frame, bounds }: Blank, scraps: readonly Scrap[]): Shoulder[] {
  return (family === "box" ? SIDES : ENDS).flatMap((side: Side) => {
    const facing = scraps.filter(
      ({ surface }) => surface.kind === "plane" && sameDirection(surface.normal, directionOf(frame, side)),
    );
    return distinct(
      facing.map(({ surface }) => surface),
      coincide,
    )
      .filter(({ point }) => side.sense * (levelOf(bounds, side) - toLocal(frame, point)[side.axis]) > RESOLUTION)
      .map((surface) => ({
        cut: plane(surface.point, directionOf(frame, side)),
        face: facing.filter((scrap) => coincide(scrap.surface, surface)),
      }));
  });
}

/** Whether a face runs right across what is under it. A pocket's floor does not, so its walls do not stand on it. */
function spans(frame: Frame, { cut, face }: Shoulder, under: readonly Scrap[]): boolean {
  const [own, all]: [Bounds, Bounds] = [boundsIn(frame, face), boundsIn(frame, under)];
  const across = AXES.filter((axis) => !parallel(frame.axes[axis], cut.normal));
  return across.some((axis) => sizeOf(all)[axis] - sizeOf(own)[axis] < SPAN_TOLERANCE);
}

/** Whether what stands on a face is round, or smaller than the face that is left free. */
function prominent({ cut, face }: Shoulder, scraps: readonly Scrap[]): boolean {
  const standing = clipScraps(scraps, [plane(cut.point, negate(cut.normal))], -SLACK);
  if (barrelsOf(standing).length > 0) return true;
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

/** The enclosure of the scraps, with shoulders cut off it as `enclosing` says, the broadest first. */
export function encloseCore(
  scraps: readonly Scrap[],
  types: readonly ShapeName[],
  partFrame: Frame,
  enclosing: Enclosing,
  cuts: readonly Plane[] = [],
): Blank | undefined {
  const blank = enclose(scraps, types, partFrame);
  if (!blank || enclosing === "all") return blank;
  const area = ({ face }: Shoulder): number => sum(face, ({ outlines }) => sum(outlines, areaOf));
  for (const shoulder of shouldersOf(blank, scraps).sort((a, b) => area(b) - area(a))) {
    // An enclosure can stay a little proud of a cut, where a round face has been cut near its crown.
    if (cuts.some((cut) => coincide(cut, shoulder.cut) && faceSameWay(cut, shoulder.cut))) continue;
    const under = clipScraps(scraps, [shoulder.cut], SLACK);
    if (spans(blank.frame, shoulder, under) && (enclosing === "core" || prominent(shoulder, scraps)))
      return encloseCore(under, types, partFrame, enclosing, [...cuts, shoulder.cut]);
  }
  return blank;
}
