// Equal holes in a row, a grid or a circle become one pattern.
import type { CellularModel } from "@manyview/cellular";
import { cornersAt, datumOf, findPatterns, type Placement, paramOf, storedPattern } from "@manyview/features";
import { coincide, dot, groupBy, item, roundTo } from "@manyview/geometry";
import { featureOf, type JsonObject } from "@manyview/part";
import type { View } from "./view.ts";

/** A feature that is about to be written: its first instance, and its pattern if it has one. */
export interface PatternedPlacement {
  readonly placement: Placement;
  readonly pattern?: JsonObject;
}

/**
 * The features of other views that have a hole's wall. Holes that someone there can move one by one stay single here
 * too, so that each can follow under its own id.
 */
function ownersOf(cellular: CellularModel, hole: Placement, others: readonly View[]): string {
  const wall = datumOf(hole, "side");
  const owners = cellular
    .shapesNear(cornersAt(hole))
    .filter(
      ({ view, elements }) =>
        others.some(({ name }) => name === view) && elements.some(({ surface }) => wall && coincide(surface, wall)),
    );
  return [...new Set(owners.map(({ view, id }) => `${view}.${featureOf(id)}`))].sort().join();
}

/** In the order of the placements. `unit` is the length of the part's unit, in mm. */
export function groupIntoPatterns(
  placements: readonly Placement[],
  cellular: CellularModel,
  others: readonly View[],
  unit: number,
): PatternedPlacement[] {
  const kindOf = (placement: Placement): string => {
    const {
      class: cls,
      params,
      frame: { origin, axes },
    } = placement;
    const names = Object.keys(params).sort();
    const numbers = [...names.map((name) => paramOf(placement, name)), dot(origin, axes[2]), ...axes[2]];
    return `${cls.name} ${names} ${numbers.map((value) => roundTo(value, 6))} ${ownersOf(cellular, placement, others)}`;
  };
  const patterned = new Map<Placement, PatternedPlacement>(placements.map((placement) => [placement, { placement }]));
  for (const holes of groupBy(
    placements.filter(({ class: cls }) => cls.shape.drilled),
    kindOf,
  ).values()) {
    const points = holes.map(({ frame }) => frame.origin);
    for (const foundPattern of findPatterns(points, item(holes, 0).frame.axes[2], cellular.partFrame)) {
      const [first, ...rest] = foundPattern.members.map((index) => item(holes, index));
      if (first)
        patterned.set(first, {
          placement: { ...first, frame: foundPattern.frame },
          pattern: storedPattern(foundPattern, unit),
        });
      for (const each of rest) patterned.delete(each);
    }
  }
  return [...patterned.values()];
}
