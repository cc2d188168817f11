// A few extents, added and removed in turn. It tells material from air by the true surfaces, and cuts no cells.

import type { LineSegment } from "../adjacency.ts";
import { type Bounds, boundsOverlap, inflate } from "../bounds.ts";
import { primitiveContains } from "../containment.ts";
import { type Extent, holds } from "../extent.ts";
import { frameOf } from "../frame.ts";
import { distinct, getOrCreate, item } from "../lists.ts";
import { exactBounds, type Primitive } from "../primitive.ts";
import { distance2d, type Vec2 } from "../profile.ts";
import { coincide, normalAt, type Surface, signedDistance } from "../surface.ts";
import type { SweepPath } from "../sweep-path.ts";
import { extrusionAlong } from "../sweep-path.ts";
import { TOLERANCE } from "../tolerances.ts";
import { between, distance, dot, subtract, type Vec3 } from "../vector.ts";
import { type BoundedFace, boundedFacesOf, inBounds, liesOnFace, ON_SURFACE } from "./bounded-face.ts";
import { boundsAlong, crossingsOn, headingOn, parameterOn, pointOn, type Range, speedOn } from "./path.ts";

export interface Operand {
  readonly extent: Extent;
  readonly additive: boolean;
}

/** A path that meets a surface at an angle with a smaller sine is tangent to it. */
export const MIN_CROSSING_SINE = 1e-3;

const boundsCache = new WeakMap<Primitive, Bounds>();

const boundsAround = (primitive: Primitive): Bounds =>
  getOrCreate(boundsCache, primitive, () => inflate(exactBounds(primitive), ON_SURFACE));

/** The points at which a line segment reaches a surface. */
export function pointsOnSurface({ from, to }: LineSegment, surface: Surface): Vec3[] {
  const height = (point: Vec3): number => signedDistance(surface, point);
  const [start, end, length] = [height(from), height(to), distance(from, to)];
  const ends = [from, to].filter((point) => Math.abs(height(point)) < TOLERANCE);
  if (Math.abs(start) + Math.abs(end) > length + TOLERANCE || length < TOLERANCE) return ends;
  if (surface.kind === "plane")
    return ends.length === 0 && start * end < 0 ? [between(from, to, start / (start - end))] : ends;
  const line = extrusionAlong(frameOf(from, subtract(to, from)));
  return [...ends, ...crossingsOn(line, [0, 0], [0, length], height).map((at) => between(from, to, at / length))];
}

export class ExactSolid {
  readonly #operands: readonly Operand[];
  readonly #solidAround: boolean;

  /** The last operand prevails. With `solidAround`, the space that no operand holds is material. */
  constructor(operands: readonly Operand[], solidAround = false) {
    this.#operands = operands;
    this.#solidAround = solidAround;
  }

  isMaterial(point: Vec3): boolean {
    const within = (primitive: Primitive): boolean =>
      inBounds(boundsAround(primitive), point) && primitiveContains(primitive, point);
    const last = this.#operands.findLast(({ extent }) =>
      holds(extent, (index) => within(item(extent.primitives, index))),
    );
    return last?.additive ?? this.#solidAround;
  }

  /** The faces of its primitives that may reach into some bounds. Not all of them are on its boundary. */
  facesNear(bounds: Bounds): BoundedFace[] {
    return this.#operands
      .flatMap(({ extent }) => extent.primitives)
      .filter((primitive) => boundsOverlap(boundsAround(primitive), bounds))
      .flatMap(boundedFacesOf)
      .filter((face) => boundsOverlap(face.bounds, bounds));
  }

  /**
   * Splits a range wherever a point of the section meets a face, so that along each part the solid is the same around
   * it. The point runs on the surfaces `along`.
   */
  split(path: SweepPath, point: Vec2, range: Range, along: readonly Surface[]): Range[] {
    const [low, high] = range;
    const faces = this.facesNear(boundsAlong(path, point, range)).filter(
      ({ surface }) => !along.some((own) => coincide(own, surface)),
    );
    const crossings = faces.flatMap((face) =>
      crossingsOn(path, point, range, (at) => signedDistance(face.surface, at)).filter((at) => {
        const place = pointOn(path, at, point);
        return (
          Math.abs(dot(normalAt(face.surface, place), headingOn(path, at))) > MIN_CROSSING_SINE &&
          liesOnFace(face, place)
        );
      }),
    );
    // A face that is tangent to the path does not cross it, but its outline does.
    const touches = faces
      .flatMap(({ outline }) => outline.flatMap((edge) => along.flatMap((surface) => pointsOnSurface(edge, surface))))
      .filter((place) => distance2d(path.flatten(place), point) < TOLERANCE)
      .map((place) => parameterOn(path, place, (low + high) / 2));
    const gap = ON_SURFACE / speedOn(path, point);
    const stops = distinct([...crossings, ...touches], (a, b) => Math.abs(a - b) < gap)
      .filter((at) => at > low + gap && at < high - gap)
      .sort((a, b) => a - b);
    return [low, ...stops].map((from, index) => [from, stops[index] ?? high]);
  }
}
