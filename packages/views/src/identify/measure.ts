// Measuring faces: their directions, and how far they reach. Values come from true surfaces wherever there is one.

import { directionOf } from "@manyview/features";
import type { EdgeCurve } from "@manyview/geometry";
import {
  aligned,
  areaOf,
  axisOrNormalOf,
  type Bounds,
  CHORD_TOLERANCE,
  coincide,
  distinct,
  dot,
  type Frame,
  faceSameWay,
  frameOf,
  norm,
  type Polygon,
  parallel,
  perpendicular,
  RESOLUTION,
  reject,
  SIDES,
  type Side,
  type Surface,
  signedDistance,
  subtract,
  sum,
  TOLERANCE,
  upright,
  type Vec3,
  WORLD,
  withLevel,
} from "@manyview/geometry";

/** A face, or a part of one. */
export interface FacePortion {
  readonly surface: Surface;
  readonly outlines: readonly Polygon[];
  /** How far its polygons may stand out from where they should be, if they come from an imported mesh. */
  readonly deviation?: number;
  /** Its exact edges, where they are known, and whether any of its edges may be curved. */
  readonly edgeCurves?: readonly EdgeCurve[];
  readonly rounded?: boolean;
}

/** Well above the error in a face's polygons, and below any size that a feature may have. */
export const MARGIN = RESOLUTION / 2;

/** A level that was measured on facets is rounded up to a multiple of this. */
const LEVEL_STEP = 10 * RESOLUTION;

/** A level that was measured on facets is first raised by this, to clear their error. */
const LEVEL_MARGIN = 4 * MARGIN;

/** The corners of a flat face stop short of their true places by up to this. */
const CORNER_ERROR = 3 * TOLERANCE;

/** A point that is special to no part. The distances from it to different surfaces are seldom equal. */
const GENERAL_POINT: Vec3 = [-37.1, -71.3, -113.7];

/** The heights along `direction` that the surface and the edges of a face portion give exactly. */
function exactLevelsOf({ surface, edgeCurves = [] }: FacePortion, direction: Vec3, origin: Vec3): number[] {
  const heightOf = (point: Vec3): number => dot(subtract(point, origin), direction);
  const extremes = (point: Vec3, axis: Vec3, radius: number): number[] =>
    [1, -1].map((sense) => heightOf(point) + sense * radius * norm(reject(direction, axis)));
  const edges = edgeCurves.flatMap(({ point, axis, radius }) =>
    radius === undefined ? (perpendicular(axis, direction) ? [heightOf(point)] : []) : extremes(point, axis, radius),
  );
  if (surface.kind === "plane") return parallel(surface.normal, direction) ? [heightOf(surface.point)] : edges;
  if (surface.kind === "torus")
    return [
      ...edges,
      ...extremes(surface.point, surface.axis, surface.radius).flatMap((core) => [
        core + surface.minorRadius,
        core - surface.minorRadius,
      ]),
    ];
  return surface.kind === "cylinder" && perpendicular(surface.axis, direction)
    ? [...edges, heightOf(surface.point), ...extremes(surface.point, surface.axis, surface.radius)]
    : edges;
}

/** How far some polygons reach along a direction, and the exact level there if a surface or an edge gives one. */
export function extremeOf(
  portions: readonly FacePortion[],
  direction: Vec3,
  origin: Vec3,
): { top: number; exactLevel?: number; curved: boolean } {
  const base = dot(origin, direction);
  const tops = portions.map((portion) => {
    let top = -Infinity;
    for (const polygon of portion.outlines)
      for (const corner of polygon) top = Math.max(top, dot(corner, direction) - base);
    return { portion, top };
  });
  const top = tops.reduce((highest, each) => Math.max(highest, each.top), -Infinity);
  const overshoot = tops.reduce(
    (most, { portion: { deviation = 0 }, top: own }) =>
      own > top - deviation - MARGIN ? Math.max(most, deviation) : most,
    2 * MARGIN,
  );
  const foremost = tops.filter((each) => each.top > top - overshoot - CHORD_TOLERANCE).map(({ portion }) => portion);
  const curved = ({ surface, rounded }: FacePortion): boolean => rounded || surface.kind !== "plane";
  const exactLevels = foremost.flatMap((portion) => {
    const short = curved(portion) ? Math.max(CHORD_TOLERANCE, portion.deviation ?? 0) + RESOLUTION : RESOLUTION;
    return exactLevelsOf(portion, direction, origin).filter(
      (exactLevel) => exactLevel > top - overshoot && exactLevel < top + short,
    );
  });
  const exactLevel =
    exactLevels.length > 0 ? exactLevels.reduce((highest, each) => Math.max(highest, each)) : undefined;
  return { top, exactLevel, curved: foremost.some(curved) };
}

/**
 * How far some face portions reach along a direction. It is exact if a surface or an edge gives it, and else rounded
 * up. `tight` takes a round number within the error of the polygons instead. That suits a stock, but a cut would leave
 * a sliver.
 */
export function extentAlong(portions: readonly FacePortion[], direction: Vec3, origin: Vec3, tight = false): number {
  const { top, exactLevel, curved } = extremeOf(portions, direction, origin);
  if (exactLevel !== undefined) return exactLevel;
  const bulge = curved ? CHORD_TOLERANCE : 0;
  const rounded = Math.round(top / RESOLUTION) * RESOLUTION;
  return tight && bulge === 0 && Math.abs(rounded - top) < CORNER_ERROR && rounded > top - TOLERANCE
    ? rounded
    : Math.ceil((top + bulge + LEVEL_MARGIN) / LEVEL_STEP) * LEVEL_STEP;
}

/** A number that is nearly the same for surfaces that coincide, and seldom for others. */
function keyOf(surface: Surface): number {
  return surface.kind === "free" ? norm(surface.point) : signedDistance(surface, GENERAL_POINT);
}

/** Groups what lies on one surface and faces one way. */
export function bySurface<T extends { readonly surface: Surface }>(items: readonly T[]): T[][] {
  const keyed = items
    .map((each) => ({ each, surface: each.surface, key: keyOf(each.surface) }))
    .sort((a, b) => a.key - b.key);
  const groups: { surface: Surface; key: number; members: T[] }[] = [];
  for (const { each, surface, key } of keyed) {
    const near = groups.slice(groups.findLastIndex((group) => group.key < key - CHORD_TOLERANCE) + 1);
    const known = near.find((group) => coincide(group.surface, surface) && faceSameWay(group.surface, surface));
    if (known) known.members.push(each);
    else groups.push({ surface, key, members: [each] });
  }
  return groups.map(({ members }) => members);
}

export function boundsIn(
  frame: Frame,
  portions: readonly FacePortion[],
  sides: readonly Side[] = SIDES,
  tight = false,
): Bounds {
  const flat: Bounds = { min: WORLD.origin, max: WORLD.origin };
  return sides.reduce(
    (bounds, side) =>
      withLevel(bounds, side, side.sense * extentAlong(portions, directionOf(frame, side), frame.origin, tight)),
    flat,
  );
}

export const ENDS: readonly Side[] = SIDES.filter(({ axis }) => axis === 2);

/** The normals of the planes and the axes of the round faces, those with most area first. */
export function directionsOf(portions: readonly FacePortion[]): Vec3[] {
  const lines: { direction: Vec3; area: number }[] = [];
  for (const { surface, outlines } of portions) {
    const direction = axisOrNormalOf(surface);
    if (!direction) continue;
    const line = lines.find((each) => parallel(each.direction, direction)) ?? { direction, area: 0 };
    if (line.area === 0) lines.push(line);
    line.area += sum(outlines, areaOf) + Number.MIN_VALUE;
  }
  return lines.sort((a, b) => b.area - a.area).map(({ direction }) => direction);
}

/**
 * The frames that have one axis among `firsts` and another among `seconds`. If no second fits, the part frame gives it.
 */
export function framesOf(firsts: readonly Vec3[], seconds: readonly Vec3[], partFrame: Frame): Frame[] {
  const frames = firsts.flatMap((z) => {
    const square = seconds.filter((x) => perpendicular(x, z));
    return (square.length > 0 ? square : partFrame.axes.filter((x) => !parallel(x, z)).slice(0, 1)).map((x) =>
      frameOf(WORLD.origin, z, x),
    );
  });
  return distinct(frames, aligned).map(upright);
}
