// Bores: hollow cylinders that could have been drilled, each extended until it meets the product.
import {
  add,
  areaVector,
  type Cylinder,
  extrusionAlong,
  frameOf,
  norm,
  perpendicular,
  sum,
  toLocal,
  uprightAlong,
} from "@manyview/geometry";
import type { Boundary } from "./boundary.ts";
import type { FacePortion } from "./measure.ts";
import { Section } from "./section.ts";
import { Sweep } from "./sweep.ts";
import { wholeCircle } from "./tracing.ts";
import type { Wall } from "./walls.ts";

/** A cylinder: as long as it can be without cutting the product (`maximal`), and as long as its walls are (`own`). */
export interface Bore {
  readonly surface: Cylinder;
  readonly maximal: Sweep;
  readonly own: Sweep;
}

/** Where more than half of a cylinder shows, its area vectors cancel by more than this. */
const HALF_ROUND = 0.62;

/** Whether some faces of a cylinder go more than half way round it. */
export function mostlyRound(portions: readonly FacePortion[]): boolean {
  const areas = portions.flatMap(({ outlines }) => outlines.map(areaVector));
  return norm(areas.reduce(add, [0, 0, 0])) < HALF_ROUND * sum(areas, norm);
}

/** A round face that runs on smoothly into another is the corner or the end of something that was milled. */
function isDrilled(boundary: Boundary, wall: Wall): boolean {
  const { surface } = wall;
  if (surface.kind !== "cylinder" || surface.convex) return false;
  const path = extrusionAlong(frameOf(surface.point, surface.axis));
  const smooth = boundary.edgesOf(wall).filter(({ other, turn }) => turn === "smooth" && path.curveOf(other.surface));
  return smooth.length === 0 || mostlyRound([wall]);
}

/** Whether a wall is surely that of a hole. */
export const isHoleWall = (boundary: Boundary, wall: Wall): boolean =>
  isDrilled(boundary, wall) && mostlyRound(boundary.all.filter(({ surface }) => surface === wall.surface));

/** A hole that ends in a wider one is drilled to that one's axis, so that it still breaks through when sizes change. */
function drilledToAxis(boundary: Boundary, wall: Wall, radius: number, own: Sweep, maximal: Sweep): Sweep {
  const { frame } = own.path;
  const axes = boundary
    .edgesOf(wall)
    .flatMap(({ other: { surface } }) =>
      surface.kind === "cylinder" &&
      !surface.convex &&
      surface.radius > radius &&
      perpendicular(surface.axis, frame.axes[2])
        ? [{ level: toLocal(frame, surface.point)[2], width: surface.radius }]
        : [],
    );
  const low = axes.find(({ level, width }) => level < own.low && level > Math.max(maximal.low, own.low - width));
  const high = axes.find(({ level, width }) => level > own.high && level < Math.min(maximal.high, own.high + width));
  return own.between(low?.level ?? own.low, high?.level ?? own.high);
}

function boreOf(boundary: Boundary, wall: Wall, surface: Cylinder): Bore | undefined {
  const path = extrusionAlong(uprightAlong(surface.point, surface.axis));
  const circle = wholeCircle({ kind: "circle", centre: [0, 0], radius: surface.radius, convex: true });
  const section = new Section(path, [circle], boundary.error);
  const whole = new Sweep(boundary, section);
  const levels = wall.samples.map((sample) => toLocal(path.frame, sample)[2]).sort((a, b) => a - b);
  const middle = levels[levels.length >> 1];
  // A wall that is too small to have samples explains nothing.
  if (middle === undefined) return undefined;
  const corners = wall.outlines.flat().map((corner) => toLocal(path.frame, corner)[2]);
  const seeds = [
    whole.between(
      corners.reduce((a, b) => Math.min(a, b)),
      corners.reduce((a, b) => Math.max(a, b)),
    ),
    whole.between(middle - 2 * boundary.error, middle + 2 * boundary.error),
  ];
  const maximal = seeds.find((seed) => !seed.intrusion())?.extended;
  if (!maximal?.sideFaces.length) return undefined;
  return {
    surface,
    maximal,
    own: drilledToAxis(boundary, wall, surface.radius, maximal.trimmedTo(maximal.sideFaces), maximal),
  };
}

/** The bore as long as its walls and the material within a region's boundary. */
export const lengthenedOver = ({ maximal, own }: Bore, regionBoundary: readonly FacePortion[]): Sweep =>
  regionBoundary.length > 0 ? maximal.trimmedTo([...maximal.sideFaces, ...maximal.partOf(regionBoundary)]) : own;

export function boresOf(boundary: Boundary): Bore[] {
  const bores: Bore[] = [];
  const taken = new Set<Wall>();
  for (const wall of boundary.wanted) {
    const { surface } = wall;
    const bore =
      surface.kind === "cylinder" && !taken.has(wall) && isDrilled(boundary, wall) && boreOf(boundary, wall, surface);
    if (!bore) continue;
    bores.push(bore);
    for (const each of bore.own.visibleFaces) if (each.wall.surface.kind === "cylinder") taken.add(each.wall);
  }
  return bores;
}
