// What a cutter must fit when it comes at a cut from one side: how deep it is, how narrow, and its tightest corner.

import type { Patch } from "@manyview/cellular";
import { closedFaces, extentAt, FLOOR_RADIUS_FACE } from "@manyview/features";
import {
  arcOf,
  closestPoints,
  distance2d,
  dot,
  endOf,
  groupBy,
  item,
  type OrientedPoint,
  orient2d,
  type Profile,
  parallel,
  perpendicular,
  reject,
  roundTo,
  type Segment,
  type Surface,
  subtract,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import type { PlacedInstance } from "../view-state.ts";

export interface Sizes {
  readonly depth: number;
  /** Between opposite walls. A cut that has none has no width. */
  readonly width?: number;
  /** Of the tightest inside corner that runs along the tool, with the walls that make it. Zero where it is sharp. */
  readonly corner?: { readonly radius: number; readonly faces: readonly string[] };
}

/** Walls whose normals are this nearly opposite face each other. */
export const OPPOSED = -0.94;

/** Walls that meet at an angle with a smaller sine (about 1°) make no corner. */
const MIN_CORNER_SINE = 0.02;

/** A face is a wall, and not a floor, if its normal is more than 60° from the tool. This is that cosine. */
const MAX_WALL_TILT = 0.5;

/** The patches of a cut that are faces of the part, seen from the cut. */
export const wallsOf = ({ shape }: PlacedInstance): Patch[] =>
  [...shape.patches()].filter(({ cell, beyond }) => !cell.isMaterial(shape.view) && beyond.isMaterial(shape.view));

/** The direction of a segment at one of its ends. */
function headingAt({ from, centre, clockwise }: Segment, to: Vec2, end: Vec2): Vec2 {
  const [dx, dy] = centre ? [centre[1] - end[1], end[0] - centre[0]] : [to[0] - from[0], to[1] - from[1]];
  const scale = (clockwise ? -1 : 1) / Math.hypot(dx, dy);
  return [dx * scale, dy * scale];
}

/** `sense` is 1 for an outline, which has the cut on its left, and -1 for an island. */
function cornersOf(loop: Profile, sense: number, closed: (face: string) => boolean): NonNullable<Sizes["corner"]>[] {
  return loop.flatMap((segment, index) => {
    const [to, next] = [endOf(loop, index), item(loop, (index + 1) % loop.length)];
    const arc = arcOf(segment, to);
    const turn =
      sense * orient2d([0, 0], headingAt(segment, to, to), headingAt(next, endOf(loop, (index + 1) % loop.length), to));
    const hollow = arc && (segment.clockwise ? -1 : 1) === sense && closed(segment.face);
    return [
      ...(hollow ? [{ radius: roundTo(distance2d(segment.from, arc.centre), 6), faces: [segment.face] }] : []),
      ...(turn > MIN_CORNER_SINE && closed(segment.face) && closed(next.face)
        ? [{ radius: 0, faces: [segment.face, next.face] }]
        : []),
    ];
  });
}

function cornerOf(own: PlacedInstance, direction: Vec3, walls: readonly Patch[]): Sizes["corner"] {
  const showing = new Set(walls.map((patch) => patch.elementOf(own.shape)?.name));
  const { primitives, terms } = extentAt(own.placement);
  const corners = primitives.flatMap((solid, index) => {
    // The pieces of a floor radius have no corners that the tool's side must fit.
    if (solid.kind !== "prism" || solid.profile.some(({ face }) => face === FLOOR_RADIUS_FACE)) return [];
    if (parallel(solid.frame.axes[2], direction))
      return cornersOf(solid.profile, terms.some(({ inside }) => inside.includes(index)) ? 1 : -1, (face) =>
        showing.has(face),
      );
    // From the side, a floor meets the walls beside the tool in sharp corners.
    const floors = own.shape.elements.filter(
      ({ name }) =>
        (name === "bottom" || name === "top") && showing.has(name) && closedFaces(own.placement).includes(name),
    );
    const beside = own.shape.elements.find(
      ({ name, surface }) =>
        showing.has(name) &&
        !floors.some((floor) => floor.name === name) &&
        surface.kind === "plane" &&
        perpendicular(surface.normal, direction) &&
        !parallel(surface.normal, solid.frame.axes[2]),
    );
    return beside && perpendicular(solid.frame.axes[2], direction)
      ? floors.map(({ name }) => ({ radius: 0, faces: [name, beside.name] }))
      : [];
  });
  return corners.sort((a, b) => a.radius - b.radius)[0];
}

/** Walls that are nearly opposite in a round end span a chord of it, and the end is as wide as its diameter. */
const roundEnd = (gap: number, surface: Surface): number | undefined =>
  surface.kind === "cylinder" && gap < 2 * surface.radius && gap > -OPPOSED * 2 * surface.radius
    ? 2 * surface.radius
    : undefined;

export function sizesOf(own: PlacedInstance, direction: Vec3): Sizes {
  const { class: cls, params, frame } = own.placement;
  const walls = wallsOf(own);
  const levels = [...own.shape.patches()].flatMap(({ outlines }) =>
    outlines.flat().map((corner) => dot(corner, direction)),
  );
  const measured =
    levels.reduce((a, b) => Math.max(a, b), -Infinity) - levels.reduce((a, b) => Math.min(a, b), Infinity);
  const depth =
    (parallel(direction, frame.axes[2]) ? params[cls.shape.spans[2] ?? "depth"] : undefined) ?? roundTo(measured, 3);
  if (cls.shape.drilled) return { depth, width: params.diameter };
  if (cls.shape.machining.formed) return { depth };
  const across = (a: OrientedPoint, b: OrientedPoint): boolean =>
    dot(a.normal, b.normal) < OPPOSED &&
    dot(subtract(b.point, a.point), a.normal) < 0 &&
    Math.abs(dot(a.normal, direction)) < MAX_WALL_TILT &&
    dot(reject(a.normal, direction), b.normal) < 0;
  const upright = walls.filter((patch) => patch.elementOf(own.shape)?.name !== FLOOR_RADIUS_FACE);
  const faces = [...groupBy(upright, (patch) => patch.elementOf(own.shape)).values()].map((patches) => ({
    surface: item(patches, 0).surface,
    outlines: patches.flatMap(({ outlines }) => outlines),
  }));
  let width = Infinity;
  for (const [index, a] of faces.entries())
    for (const b of faces.slice(index)) {
      const gap = closestPoints(a, b, width, across)?.distance;
      if (gap !== undefined) width = Math.min(width, roundEnd(gap, a.surface) ?? roundEnd(gap, b.surface) ?? gap);
    }
  return {
    depth,
    ...(Number.isFinite(width) && { width: roundTo(width, 3) }),
    corner: cornerOf(own, direction, walls),
  };
}
