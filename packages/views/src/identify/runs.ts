// How far a cross-section can be swept along its frame's z before it meets the product.

import { directionOf } from "@manyview/features";
import {
  type Bounds,
  boundsOf,
  clipTo,
  type Frame,
  facet,
  negate,
  type Plane,
  type Primitive,
  perpendicular,
  toLocal,
  withLevel,
} from "@manyview/geometry";
import { ENDS, reach, type Scrap, SLACK } from "./measure.ts";

/** The walls of the endless prism that has a primitive's cross-section, faceted as the cellular model would. */
export const sectionOf = (primitive: Primitive, grain: Frame): Plane[] =>
  facet(primitive, grain)
    .facets.map(({ plane }) => plane)
    .filter(({ normal }) => perpendicular(normal, primitive.frame.axes[2]));

export interface Obstacle extends Scrap {
  readonly low: number;
  readonly high: number;
}

/** What lies of the product's faces within a section, bit by bit. */
export function obstaclesIn(section: readonly Plane[], frame: Frame, walls: readonly Scrap[]): Obstacle[] {
  return walls.flatMap(({ surface, outlines }) =>
    outlines.flatMap((polygon) => {
      const part = clipTo(polygon, section, -SLACK);
      if (part.length < 3) return [];
      const { min, max } = boundsOf(part.map((corner) => toLocal(frame, corner)));
      return [{ surface, outlines: [part], low: min[2], high: max[2] }];
    }),
  );
}

/** `limits`, with its ends drawn in to the free stretch around the height `seed`, if that is free. */
export function freeRun(
  frame: Frame,
  limits: Bounds,
  obstacles: readonly Obstacle[],
  seed: number,
): Bounds | undefined {
  if (obstacles.some(({ low, high }) => low <= seed && seed <= high)) return undefined;
  return ENDS.reduce((bounds, side) => {
    const beyond = obstacles.filter(({ low }) => side.sense * (low - seed) > 0);
    if (beyond.length === 0) return bounds;
    const level = -side.sense * reach(beyond, negate(directionOf(frame, side)), frame.origin);
    return withLevel(bounds, side, side.sense > 0 ? Math.min(level, limits.max[2]) : Math.max(level, limits.min[2]));
  }, limits);
}
