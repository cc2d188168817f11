// The exact section of a candidate, and how the facets of the product lie to it.

import type { SweepPath } from "@manyview/geometry";
import {
  arcOf,
  type Curve,
  distance2d,
  endOf,
  FLOAT_ERROR,
  heightOver,
  intersections,
  item,
  normalAngle,
  offset,
  onAxis,
  orient2d,
  type Profile,
  parameterOf,
  pointAt,
  pointOnCircle,
  polygonOf,
  ROUGHLY_PARALLEL,
  TOLERANCE,
  TURN,
  type Vec2,
} from "@manyview/geometry";
import { MARGIN } from "./measure.ts";

/** A point is moved by this before it is tested. Chords often run through round numbers, and a point must be on one side. */
const NUDGE: Vec2 = [1.3e-7, 0.7e-7];

/** The tolerance of an arc is at most its radius over this, so that a small hole still has an inside. */
const RADIUS_PER_MARGIN = 3;

/** Beside a shorter side, no point is sure to lie inside the section. */
const MIN_SIDE_LENGTH = 10 * MARGIN;

export interface Side {
  readonly face: string;
  readonly curve: Curve;
  readonly from: Vec2;
  readonly to: Vec2;
  /** The curve's parameter at `from`, and how much it grows along the side. */
  readonly start: number;
  readonly span: number;
  /** How far facets that lie on it may seem to stand inside. */
  readonly tolerance: number;
  readonly box: Box;
}

/** Least x, least y, greatest x, greatest y. */
export type Box = readonly [number, number, number, number];

export function boxAround(points: readonly Vec2[], margin = 0): Box {
  let [x0, y0, x1, y1] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const point of points) {
    x0 = Math.min(x0, point[0]);
    y0 = Math.min(y0, point[1]);
    x1 = Math.max(x1, point[0]);
    y1 = Math.max(y1, point[1]);
  }
  return [x0 - margin, y0 - margin, x1 + margin, y1 + margin];
}

export const boxesMeet = (a: Box, b: Box, margin = 0): boolean =>
  a[0] <= b[2] + margin && b[0] <= a[2] + margin && a[1] <= b[3] + margin && b[1] <= a[3] + margin;

const inBox = (box: Box, point: Vec2, margin: number): boolean =>
  point[0] >= box[0] - margin &&
  point[0] <= box[2] + margin &&
  point[1] >= box[1] - margin &&
  point[1] <= box[3] + margin;

export function lineThrough(from: Vec2, to: Vec2): Curve {
  const length = distance2d(from, to);
  const normal: Vec2 = [(to[1] - from[1]) / length, (from[0] - to[0]) / length];
  return { kind: "line", normal, level: normal[0] * from[0] + normal[1] * from[1] };
}

function sideOf(loop: Profile, index: number, error: number): Side {
  const [segment, to] = [item(loop, index), endOf(loop, index)];
  const { face, from, clockwise } = segment;
  const arc = arcOf(segment, to);
  const curve: Curve = arc
    ? { kind: "circle", centre: arc.centre, radius: arc.radius, convex: !clockwise }
    : lineThrough(from, to);
  const extremes = [0, 1, 2, 3].flatMap((quarter) =>
    arc && normalAngle((quarter * TURN) / 4 - arc.start) < arc.sweep
      ? [pointOnCircle(arc.centre, arc.radius, (quarter * TURN) / 4)]
      : [],
  );
  return {
    face,
    curve,
    from,
    to,
    start: parameterOf(curve, from),
    span: arc?.sweep ?? distance2d(from, to),
    tolerance: arc ? Math.min(error, arc.radius / RADIUS_PER_MARGIN) : MARGIN,
    box: boxAround([from, to, ...extremes]),
  };
}

/** How far along a side a point lies: from 0 to its span, where the point is beside it. */
export function placeOn({ curve, start }: Side, point: Vec2): number {
  const place = parameterOf(curve, point) - start;
  return curve.kind === "line" ? place : normalAngle(place);
}

export function gapTo(side: Side, point: Vec2): number {
  const place = placeOn(side, point);
  return place >= 0 && place <= side.span
    ? Math.abs(heightOver(side.curve, point))
    : Math.min(distance2d(point, side.from), distance2d(point, side.to));
}

export const liesOn = (side: Side, curve: Curve): boolean =>
  side.curve.kind === curve.kind &&
  [0, 0.5, 1].every(
    (share) => Math.abs(heightOver(curve, pointAt(side.curve, side.start + share * side.span))) < 2 * TOLERANCE,
  ) &&
  (side.curve.kind === "line"
    ? curve.kind === "line" &&
      side.curve.normal[0] * curve.normal[0] + side.curve.normal[1] * curve.normal[1] > ROUGHLY_PARALLEL
    : curve.kind === "circle" && side.curve.convex === curve.convex);

export class Section {
  readonly path: SweepPath;
  /** The outline and then the islands, each with the cut on its left. */
  readonly loops: readonly Profile[];
  readonly sides: readonly Side[];
  readonly box: Box;

  /** `error` is how far a facet may lie from a curved surface. */
  constructor(path: SweepPath, loops: readonly Profile[], error: number) {
    this.path = path;
    this.loops = loops;
    this.sides = loops
      .flatMap((loop) => loop.map((_, index) => sideOf(loop, index, error)))
      .map((side) => this.#forRevolution(side, error));
    this.box = boxAround(
      this.sides.flatMap(({ box }): Vec2[] => [
        [box[0], box[1]],
        [box[2], box[3]],
      ]),
    );
  }

  get outline(): Profile {
    return item(this.loops, 0);
  }

  get polygon(): Vec2[] {
    return polygonOf(this.outline).map(({ corner }) => corner);
  }

  encloses(point: Vec2): boolean {
    let inside = false;
    // An arc is its chord, and the lens between the two.
    for (const side of this.sides) {
      const { box } = side;
      if (point[1] < box[1] || point[1] > box[3] || point[0] > box[2]) continue;
      const { curve, from, to } = side;
      const left = orient2d(from, to, point) > 0;
      if (from[1] > point[1] !== to[1] > point[1] && left === to[1] > from[1]) inside = !inside;
      if (curve.kind === "circle" && left !== curve.convex && distance2d(point, curve.centre) < curve.radius)
        inside = !inside;
    }
    return inside;
  }

  /** Whether a point is inside by more than the tolerance of the sides plus a margin. */
  holds(point: Vec2, margin = 0): boolean {
    if (!inBox(this.box, point, 0) || !this.encloses([point[0] + NUDGE[0], point[1] + NUDGE[1]])) return false;
    for (const side of this.sides)
      if (inBox(side.box, point, side.tolerance + margin) && gapTo(side, point) < side.tolerance + margin) return false;
    return true;
  }

  /** A point of a convex polygon that the section holds. The polygon may have no area. */
  meets(polygon: readonly Vec2[], margin = 0): Vec2 | undefined {
    const box = boxAround(polygon);
    if (!boxesMeet(box, this.box)) return undefined;
    const sides = this.sides.filter((side) => boxesMeet(box, side.box, Math.max(0, side.tolerance) + margin));
    if (sides.length === 0) return polygon.slice(0, 1).find((corner) => this.holds(corner, margin));
    for (const [index, from] of polygon.entries()) {
      const found = this.#alongEdge(from, item(polygon, (index + 1) % polygon.length), sides, margin);
      if (found) return found;
    }
    // No edge runs through the section, so the polygon either covers its inside or misses it.
    const side = sides.find(({ curve, span }) => curve.kind === "circle" || span > MIN_SIDE_LENGTH);
    const point = side && this.#justInside(side, margin);
    const turns = polygon.map((from, i) =>
      point ? orient2d(from, item(polygon, (i + 1) % polygon.length), point) : 0,
    );
    const covered =
      (turns.every((turn) => turn >= 0) || turns.every((turn) => turn <= 0)) &&
      turns.some((turn) => Math.abs(turn) > FLOAT_ERROR);
    return point && covered && inBox(box, point, 0) && this.holds(point, margin) ? point : undefined;
  }

  #alongEdge(from: Vec2, to: Vec2, sides: readonly Side[], margin: number): Vec2 | undefined {
    const length = distance2d(from, to);
    if (this.holds(from, margin)) return from;
    if (length < MARGIN) return undefined;
    const line = lineThrough(from, to);
    const start = parameterOf(line, from);
    const stops = sides
      .flatMap(({ curve }) => intersections(line, curve))
      .map((point) => parameterOf(line, point) - start)
      .filter((stop) => stop > 0 && stop < length)
      .sort((a, b) => a - b);
    const starts = [0, ...stops];
    return [...stops, length]
      .map((stop, i) => pointAt(line, start + (stop + item(starts, i)) / 2))
      .find((point) => this.holds(point, margin));
  }

  #justInside({ curve, start, span, tolerance }: Side, margin: number): Vec2 {
    return pointAt(offset(curve, -2 * (tolerance + margin)), start + span / 2);
  }

  /**
   * In a revolution, every side that is not square to the axis is a curved face. A side on the axis is no face at all.
   */
  #forRevolution(side: Side, error: number): Side {
    if (!this.path.turned || side.curve.kind !== "line") return side;
    if (onAxis(side.from) && onAxis(side.to)) return { ...side, tolerance: -Infinity };
    return Math.abs(side.curve.normal[0]) > TOLERANCE ? { ...side, tolerance: error } : side;
  }
}
