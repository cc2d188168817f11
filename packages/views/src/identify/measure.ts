// Measuring faces: their directions, and how far they reach. Values come from true surfaces wherever there is one.
import { directionOf } from "@manyview/features";
import {
  aligned,
  along,
  areaOf,
  type Bounds,
  CHORD_TOLERANCE,
  distinct,
  dot,
  type Frame,
  frameOf,
  levelOf,
  lineOf,
  type Plane,
  type Polygon,
  parallel,
  perpendicular,
  plane,
  RESOLUTION,
  SIDES,
  type Side,
  type Surface,
  subtract,
  sum,
  TOLERANCE,
  upright,
  type Vec3,
  WORLD,
  withLevel,
} from "@manyview/geometry";

/** Some of a face. Its surface faces out of the region being measured. */
export interface Scrap {
  readonly surface: Surface;
  readonly outlines: readonly Polygon[];
}

/** Well above the error in a face's polygons, and below any size that a feature may have. */
export const SLACK = RESOLUTION / 2;

export const planeOf = (frame: Frame, bounds: Bounds, side: Side): Plane =>
  plane(along(frame.origin, frame.axes[side.axis], levelOf(bounds, side)), directionOf(frame, side));

export const planesOf = (frame: Frame, bounds: Bounds): Plane[] => SIDES.map((side) => planeOf(frame, bounds, side));

/** The heights along `direction` that a surface marks out exactly. */
function marksOf(surface: Surface, direction: Vec3, origin: Vec3): number[] {
  const height = dot(subtract(surface.point, origin), direction);
  if (surface.kind === "plane") return parallel(surface.normal, direction) ? [height] : [];
  return surface.kind === "cylinder" && perpendicular(surface.axis, direction)
    ? [height + surface.radius, height, height - surface.radius]
    : [];
}

/**
 * How far the scraps reach along a direction: exactly where a surface says so, else rounded up. `snug` takes a round
 * number that is within the error of the polygons, as suits a stock; a cut would leave a needle there.
 */
export function reach(scraps: readonly Scrap[], direction: Vec3, origin: Vec3, snug = false): number {
  const base = dot(origin, direction);
  const tops = scraps.map(({ surface, outlines }) => {
    let top = -Infinity;
    for (const polygon of outlines) for (const corner of polygon) top = Math.max(top, dot(corner, direction) - base);
    return { surface, top };
  });
  const top = tops.reduce((highest, each) => Math.max(highest, each.top), -Infinity);
  const foremost = tops.filter((each) => each.top > top - CHORD_TOLERANCE);
  const marks = foremost.flatMap(({ surface }) => {
    const leeway = surface.kind === "plane" ? RESOLUTION : CHORD_TOLERANCE + RESOLUTION;
    return marksOf(surface, direction, origin).filter((mark) => mark > top - 2 * SLACK && mark < top + leeway);
  });
  if (marks.length > 0) return marks.reduce((highest, mark) => Math.max(highest, mark));
  const bulge = foremost.some(({ surface }) => surface.kind !== "plane") ? CHORD_TOLERANCE : 0;
  const rounded = Math.round(top / RESOLUTION) * RESOLUTION;
  return snug && bulge === 0 && Math.abs(rounded - top) < 3 * TOLERANCE && rounded > top - TOLERANCE
    ? rounded
    : Math.ceil((top + bulge + 4 * SLACK) / (10 * RESOLUTION)) * 10 * RESOLUTION;
}

export function boundsIn(frame: Frame, scraps: readonly Scrap[], sides: readonly Side[] = SIDES, snug = false): Bounds {
  const flat: Bounds = { min: WORLD.origin, max: WORLD.origin };
  return sides.reduce(
    (bounds, side) => withLevel(bounds, side, side.sense * reach(scraps, directionOf(frame, side), frame.origin, snug)),
    flat,
  );
}

export const ENDS: readonly Side[] = SIDES.filter(({ axis }) => axis === 2);

/** The lines along which the scraps' planes face and their axes run, those with most area first. */
export function directionsOf(scraps: readonly Scrap[]): Vec3[] {
  const lines: { direction: Vec3; area: number }[] = [];
  for (const { surface, outlines } of scraps) {
    const direction = lineOf(surface);
    if (!direction) continue;
    const line = lines.find((each) => parallel(each.direction, direction)) ?? { direction, area: 0 };
    if (line.area === 0) lines.push(line);
    line.area += sum(outlines, areaOf) + Number.MIN_VALUE;
  }
  return lines.sort((a, b) => b.area - a.area).map(({ direction }) => direction);
}

/** The frames that have one axis among `firsts` and another among `seconds`. Failing a second, the grain gives it. */
export function framesOf(firsts: readonly Vec3[], seconds: readonly Vec3[], grain: Frame): Frame[] {
  const frames = firsts.flatMap((z) => {
    const square = seconds.filter((x) => perpendicular(x, z));
    return (square.length > 0 ? square : grain.axes.filter((x) => !parallel(x, z)).slice(0, 1)).map((x) =>
      frameOf(WORLD.origin, z, x),
    );
  });
  return distinct(frames, aligned).map(upright);
}
