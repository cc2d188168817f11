// The maximal boxes that fit in a region without cutting the product, each side on a wall or at the region's limit.
// Trying all combinations of walls would not scale. So a box starts as large as the region, and for any point of the
// product inside it, each side in turn is pulled in past that point, to the next wall.
import { type Blank, directionOf } from "@manyview/features";
import {
  AXES,
  areaOf,
  type Bounds,
  boundsOf,
  centreOf,
  clipTo,
  type Frame,
  Heap,
  inflate,
  levelOf,
  maxBy,
  meet,
  type Polygon,
  RESOLUTION,
  SIDES,
  type Side,
  sameDirection,
  sizeOf,
  TOLERANCE,
  toLocal,
  type Vec3,
  volumeOf,
  WORLD,
  widerThan,
  withLevel,
} from "@manyview/geometry";
import { planesOf, type Scrap, SLACK } from "./measure.ts";

/** Boxes come largest first, so when a region has more than this the rest can wait for a later round. */
const MOST_TRIED = 20_000;

interface Bit {
  readonly polygon: Polygon;
  readonly bounds: Bounds;
}

interface Wall {
  readonly level: number;
  readonly bits: readonly Bit[];
}

interface State {
  readonly bounds: Bounds;
  /** The sides that have left the region's limits, and so must lie on walls. */
  readonly pulled: ReadonlySet<Side>;
  readonly obstacles: readonly Bit[];
}

const bitsOf = (frame: Frame, { outlines }: Scrap): Bit[] =>
  outlines
    .map((outline) => outline.map((corner) => toLocal(frame, corner)))
    .map((polygon) => ({ polygon, bounds: boundsOf(polygon) }));

/** For each side, the walls that it could lie on, outermost first. */
function wallsBySide(frame: Frame, scraps: readonly Scrap[]): Map<Side, Wall[]> {
  const wallsOf = (side: Side): Wall[] =>
    scraps
      .filter(({ surface }) => surface.kind === "plane" && sameDirection(surface.normal, directionOf(frame, side)))
      .map((scrap) => ({ level: toLocal(frame, scrap.surface.point)[side.axis], bits: bitsOf(frame, scrap) }))
      .sort((a, b) => side.sense * (b.level - a.level));
  return new Map(SIDES.map((side) => [side, wallsOf(side)]));
}

/** Pulls sides in until each lies on a wall that shows within the others. */
function tighten(start: Bounds, pulled: ReadonlySet<Side>, walls: Map<Side, Wall[]>): Bounds | undefined {
  let bounds = start;
  for (let settled = false; !settled; ) {
    settled = true;
    for (const side of pulled) {
      const level = levelOf(bounds, side);
      const section = withLevel(
        withLevel(inflate(bounds, -SLACK), { ...side, sense: 1 }, Infinity),
        { ...side, sense: -1 },
        -Infinity,
      );
      const planes = planesOf(WORLD, bounds).filter((_, index) => SIDES[index]?.axis !== side.axis);
      const shows = (bit: Bit): boolean =>
        meet(bit.bounds, section) && widerThan(clipTo(bit.polygon, planes, -SLACK), TOLERANCE);
      const wall = walls.get(side)?.find((each) => side.sense * (each.level - level) < SLACK && each.bits.some(shows));
      if (!wall) return undefined;
      if (Math.abs(wall.level - level) > SLACK) settled = false;
      bounds = withLevel(bounds, side, wall.level);
      if (sizeOf(bounds)[side.axis] < RESOLUTION) return undefined;
    }
  }
  return bounds;
}

function intrusion(bounds: Bounds, obstacles: readonly Bit[]): { inside: Bit[]; point?: Vec3 } {
  const planes = planesOf(WORLD, bounds);
  const cut = obstacles
    .filter((bit) => meet(bit.bounds, bounds, -SLACK))
    .map((bit) => ({ bit, part: clipTo(bit.polygon, planes, -SLACK) }))
    .filter(({ part }) => part.length > 2);
  const largest = maxBy(cut, ({ part }) => areaOf(part));
  return { inside: cut.map(({ bit }) => bit), point: largest && centreOf(largest.part) };
}

/** `walls` are the product's faces on the region; `obstacles` are all of its faces within the limits. */
export function maximalBoxes(
  frame: Frame,
  limits: Bounds,
  walls: readonly Scrap[],
  obstacles: readonly Scrap[],
): Blank[] {
  const bySide = wallsBySide(frame, walls);
  const boxes: Bounds[] = [];
  const seen = new Set<string>();
  const queue = new Heap<State>();
  queue.push({ bounds: limits, pulled: new Set(), obstacles: obstacles.flatMap((scrap) => bitsOf(frame, scrap)) }, 0);
  for (let state = queue.pop(); state && seen.size < MOST_TRIED; state = queue.pop()) {
    const { bounds } = state;
    const within = ({ min, max }: Bounds): boolean =>
      AXES.every((axis) => min[axis] < bounds.min[axis] + SLACK && max[axis] > bounds.max[axis] - SLACK);
    if (boxes.some(within)) continue;
    const { inside, point } = intrusion(bounds, state.obstacles);
    if (!point) {
      boxes.push(bounds);
      continue;
    }
    for (const side of SIDES) {
      const pulled = new Set([...state.pulled, side]);
      const smaller = tighten(withLevel(bounds, side, point[side.axis]), pulled, bySide);
      const key = String([smaller?.min, smaller?.max]);
      if (!smaller || seen.has(key)) continue;
      seen.add(key);
      queue.push({ bounds: smaller, pulled, obstacles: inside }, volumeOf(smaller));
    }
  }
  return boxes.map((bounds) => ({ type: "box", frame, bounds, params: {} }));
}
