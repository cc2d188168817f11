// The inside corners of a cut that run along the tool, and the reliefs that let a square part fit in them.

import type { Patch } from "@manyview/cellular";
import { closedFaces, extentAt, FLOOR_RADIUS_FACE } from "@manyview/features";
import {
  arcOf,
  closestPoints,
  DEGREE,
  endOf,
  groupBy,
  item,
  maxBy,
  orient2d,
  type Prism,
  type Profile,
  parallel,
  perpendicular,
  roundTo,
  type Segment,
  sum,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import type { PlacedInstance } from "../view-state.ts";

export interface Corners {
  /** Of the tightest inside corner that runs along the tool, with the walls that make it. Zero where it is sharp. */
  readonly corner?: { readonly radius: number; readonly faces: readonly string[] };
  /** The radius of the largest cutter that clears every relieved corner. */
  readonly relief?: number;
}

interface Corner {
  readonly radius: number;
  readonly faces: readonly string[];
  readonly relieved?: boolean;
}

/** Walls that meet at an angle with a smaller sine (about 1°) make no corner. */
const MIN_CORNER_SINE = 0.02;

/** A dog-bone or a T-bone is a half circle or more. A drawing may round it down a little. */
const MIN_RELIEF_SWEEP = 170 * DEGREE;

/** In mm. Walls that come nearer to each other than this still make a sharp corner for any cutter. */
const MIN_RELIEF_GAP = 0.2;

/** The direction of a segment at one of its ends. */
function headingAt({ from, centre, clockwise }: Segment, to: Vec2, end: Vec2): Vec2 {
  const [dx, dy] = centre ? [centre[1] - end[1], end[0] - centre[0]] : [to[0] - from[0], to[1] - from[1]];
  const scale = (clockwise ? -1 : 1) / Math.hypot(dx, dy);
  return [dx * scale, dy * scale];
}

/** `sense` is 1 for an outline, which has the cut on its left, and -1 for an island. */
function cornersOfLoop(loop: Profile, sense: number, shows: (face: string) => boolean): Corner[] {
  const wrapped = (index: number): number => (index + loop.length) % loop.length;
  const at = (index: number): Segment => item(loop, wrapped(index));
  /** The sine of the turn at the end of a segment. It is positive in an inside corner. */
  const turnAfter = (index: number): number => {
    const to = at(index + 1).from;
    return sense * orient2d([0, 0], headingAt(at(index), to, to), headingAt(at(index + 1), at(index + 2).from, to));
  };
  const arcs = loop.map((segment, index) => arcOf(segment, endOf(loop, index)));
  // An arc that is not tangent to its walls bites into them, and so rounds nothing off.
  const isRelief = (index: number): boolean =>
    [index - 1, index].every((each) => turnAfter(each) < -MIN_CORNER_SINE) ||
    sum(arcs.entries(), ([each, arc]) => (arc && at(each).face === at(index).face ? arc.sweep : 0)) > MIN_RELIEF_SWEEP;
  return loop.flatMap(({ face, clockwise }, index): Corner[] => {
    const [arc, next] = [arcs[index], at(index + 1).face];
    const hollow = arc && (clockwise ? -1 : 1) === sense && shows(face);
    const sharp = turnAfter(index) > MIN_CORNER_SINE && shows(face) && shows(next);
    return [
      ...(hollow ? [{ radius: roundTo(arc.radius, 6), faces: [face], relieved: isRelief(index) }] : []),
      ...(sharp ? [{ radius: 0, faces: [face, next] }] : []),
    ];
  });
}

/** From the side, a floor meets the walls beside the tool in sharp corners. */
function cornersAtFloor(
  own: PlacedInstance,
  solid: Prism,
  direction: Vec3,
  shows: (face: string) => boolean,
): Corner[] {
  if (!perpendicular(solid.frame.axes[2], direction)) return [];
  const floors = ["bottom", "top"].filter((name) => shows(name) && closedFaces(own.placement).includes(name));
  const beside = own.shape.elements.filter(
    ({ name, surface }) =>
      shows(name) &&
      surface.kind === "plane" &&
      perpendicular(surface.normal, direction) &&
      !parallel(surface.normal, solid.frame.axes[2]),
  );
  return floors.flatMap((floor) => beside.map(({ name }) => ({ radius: 0, faces: [floor, name] })));
}

/** If another cut has taken a sharp corner away, its walls end apart. A cutter as wide as that gap makes all of them. */
function asOnPart(corner: Corner, walls: ReadonlyMap<string | undefined, readonly Patch[]>): Corner {
  const [first, second] = corner.faces.map((name) => {
    const patches = walls.get(name) ?? [];
    return { surface: item(patches, 0).surface, outlines: patches.flatMap(({ outlines }) => outlines) };
  });
  const gap = first && second && closestPoints(first, second, Infinity)?.distance;
  return gap && gap > MIN_RELIEF_GAP ? { ...corner, radius: roundTo(gap / 2, 3), relieved: true } : corner;
}

/** `patches` are those of the cut that are faces of the part. */
export function cornersAlong(own: PlacedInstance, direction: Vec3, patches: readonly Patch[]): Corners {
  const walls = groupBy(patches, (patch) => patch.elementOf(own.shape)?.name);
  const shows = (face: string): boolean => walls.has(face);
  const { primitives, terms } = extentAt(own.placement);
  const corners = primitives
    .flatMap((solid, index) => {
      // The pieces of a floor radius have no corners that the tool's side must fit.
      if (solid.kind !== "prism" || solid.profile.some(({ face }) => face === FLOOR_RADIUS_FACE)) return [];
      return parallel(solid.frame.axes[2], direction)
        ? cornersOfLoop(solid.profile, terms.some(({ inside }) => inside.includes(index)) ? 1 : -1, shows)
        : cornersAtFloor(own, solid, direction, shows);
    })
    .map((corner) => asOnPart(corner, walls));
  const [corner, relief] = [false, true].map((relieved) =>
    maxBy(
      corners.filter((each) => (each.relieved ?? false) === relieved),
      ({ radius }) => -radius,
    ),
  );
  return { corner: corner && { radius: corner.radius, faces: corner.faces }, relief: relief?.radius };
}
